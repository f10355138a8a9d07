//! What a column holds.

use crate::input::number::is_meant_as_value;
use crate::input::{Literal, date, marks};

/// How a sequence of whole numbers runs.
#[derive(Clone, Copy, Default)]
pub struct Run {
    pub count: usize,
    last: i64,
    pub least: i64,
    most: i64,
    /// The least and the greatest step, once there are two numbers.
    steps: Option<(i64, i64)>,
}

impl Run {
    fn add(&mut self, value: i64) {
        if self.count == 0 {
            (self.least, self.most) = (value, value);
        } else {
            let step = value.saturating_sub(self.last);
            let (low, high) = self.steps.unwrap_or((step, step));
            self.steps = Some((low.min(step), high.max(step)));
            (self.least, self.most) = (self.least.min(value), self.most.max(value));
        }
        (self.count, self.last) = (self.count + 1, value);
    }

    pub fn rises(&self) -> bool {
        self.steps.is_none_or(|(low, _)| low > 0)
    }

    pub fn is_sorted(&self) -> bool {
        self.rises() || self.steps.is_some_and(|(_, high)| high < 0)
    }

    pub fn rises_evenly(&self) -> bool {
        self.steps.is_none_or(|(low, high)| low > 0 && low == high)
    }

    pub fn counts_up(&self) -> bool {
        self.steps.is_none_or(|steps| steps == (1, 1))
    }

    /// Whether there are as many numbers as lie from the least to the greatest.
    pub fn is_dense(&self) -> bool {
        self.most.abs_diff(self.least) == self.count as u64 - 1
    }
}

#[derive(Clone, Default)]
pub struct Survey {
    rows: usize,
    pub has_text: bool,
    /// Whether some cell is meant as a number, be it a good one or not.
    pub has_numbers: bool,
    /// Whether some number is no index, being a fraction or huge. The survey ends there.
    has_measures: bool,
    whole: Run,
    dates: usize,
    /// The dates in each of their measures.
    moments: [Run; 4],
}

impl Survey {
    #[inline]
    pub fn add(&mut self, cell: &str) {
        self.rows += 1;
        if self.has_measures || cell.is_empty() {
            return;
        }
        if let Some(value) = Literal::index(cell) {
            self.has_numbers = true;
            self.whole.add(value);
        } else if let Some(moment) = date::read(cell) {
            self.dates += 1;
            for (run, measure) in self.moments.iter_mut().zip(moment.measures) {
                measure.into_iter().for_each(|measure| run.add(measure));
            }
        } else if is_meant_as_value(cell) {
            self.has_numbers = true;
            // A cell such as `1,000` may be an index, and is refused if it is taken for one.
            self.has_measures =
                marks::shown_by(cell).is_some() || Literal::parse(cell, true).is_ok();
        } else {
            self.has_text = true;
        }
    }

    pub fn is_empty(&self) -> bool {
        !self.has_text && !self.has_numbers && self.dates == 0
    }

    pub fn has_dates(&self) -> bool {
        self.dates > 0 && self.whole.count == 0 && !self.has_measures
    }

    /// Whether the cells that are good numbers are whole, and there are any.
    pub fn may_be_index(&self) -> bool {
        self.whole.count > 0 && !self.has_measures
    }

    /// The least whole number.
    pub fn least(&self) -> i64 {
        self.whole.least
    }

    /// How the column runs, if every cell is a whole number.
    pub fn run(&self) -> Option<Run> {
        Some(self.whole).filter(|run| run.count == self.rows && run.count > 0)
    }

    /// Whether the column holds dates that rise by one step of time, or of months.
    pub fn has_even_dates(&self) -> bool {
        self.moments.iter().any(|run| run.count == self.rows && run.rises_evenly())
    }
}
