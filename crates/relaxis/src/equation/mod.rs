//! Equations as text.
