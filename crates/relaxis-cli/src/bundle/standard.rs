//! The words that a bundle cannot rename, because the language or its standard library has them.
//!
//! If one that the library uses is missing here, the tests' bundles do not compile.

pub const KEYWORDS: &str = "_ Self as async await box break const continue crate do dyn else enum \
    extern false fn for gen if impl in let loop match mod move mut pub ref return self static \
    struct super trait true try type unsafe use where while";

pub const PRIMITIVES: &str =
    "bool char str f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize";

/// What the prelude gives, and other words that mean something in every scope.
pub const PRELUDE: &str = "AsMut AsRef Box Clone Copy Default DoubleEndedIterator Drop Eq Err \
    ExactSizeIterator Extend Fn FnMut FnOnce From FromIterator Into IntoIterator Iterator None Ok \
    Option Ord PartialEq PartialOrd Result Send Sized Some String Sync ToOwned ToString TryFrom \
    TryInto Unpin Vec align_of align_of_val drop macro_rules size_of size_of_val std";

/// Fields, and associated types and constants.
pub const MEMBERS: &str = "end start BITS Error Hasher IntoIter Item MAX MIN Output Owned Target";

/// The methods that have a name which the library might give to one of its own.
pub const METHODS: &str = "abs abs_diff add addr all and any append array as_bytes as_deref as_mut \
    as_mut_ptr as_mut_slice as_ptr as_ref as_slice as_str back borrow borrow_mut bytes call \
    capacity cast ceil chain chars checked_add checked_div checked_mul checked_neg checked_pow \
    checked_sub chunks chunks_mut clamp clear clone cloned cmp collect concat contains contains_key \
    copied copy_from_slice cos count cycle dedup default difference div div_ceil drain end entries entry \
    enumerate eq err exp expect extend extend_from_slice field fill filter find finish first \
    flat_map flatten floor flush fmt fold for_each from from_bits from_fn from_iter from_le_bytes \
    from_str front fuse ge get get_mut gt hash id index insert inspect intersection into into_inner \
    into_iter is_empty is_err is_finite is_negative is_none is_ok is_positive is_some is_sorted \
    iter iter_mut join key keys kind last le leading_zeros len lines ln load lock log log2 lt map \
    matches max min mul mul_add name ne neg new next not nth offset ok or pad parse partition peek \
    pop position pow powf powi precision product push range read recip reduce rem remainder remove \
    repeat replace reserve resize retain rev reverse rotate_left rotate_right round scan set \
    shrink_to_fit signum sin size skip sort source splice split split_at split_at_mut split_off \
    sqrt start starts_with step_by store sub sum swap take then to_bits to_string to_vec trailing_zeros \
    transpose trim truncate try_from try_into union unwrap unzip update upgrade values values_mut \
    wait width windows with with_capacity write xor zip";
