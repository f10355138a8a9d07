//! Whole numbers in flags, as people type them: `1e6`, `2^20`, `10^9+7`, `1,000,000`, `1<<20`.

/// This bounds the parser's recursion too.
const MAX_LENGTH: usize = 200;
const MAX_THREADS: usize = 1024;

const MALFORMED: &str = "expected a whole number, such as 1000, 1e6, 2^20 or 10^9+7";
const TOO_LARGE: &str = "the number is too large";

type Parsed = Result<i128, &'static str>;

/// An index, whose size is that of a count.
pub fn index(text: &str) -> Result<i128, String> {
    let index = evaluate(text)?;
    Ok(usize::try_from(index.unsigned_abs()).map(|_| index).map_err(|_| TOO_LARGE)?)
}

/// A number of terms.
pub fn count(text: &str) -> Result<usize, String> {
    Ok(natural(text)?.try_into().map_err(|_| TOO_LARGE)?)
}

pub fn threads(text: &str) -> Result<usize, String> {
    let threads = count(text)?;
    if threads > MAX_THREADS {
        return Err(format!("the limit is {MAX_THREADS} threads"));
    }
    Ok(threads)
}

pub fn modulus(text: &str) -> Result<u128, String> {
    match evaluate(text) {
        Ok(modulus) if (1..=1 << 64).contains(&modulus) => Ok(modulus as u128),
        Ok(_) | Err(TOO_LARGE) => Err("the modulus must be from 1 to the limit of 2^64".into()),
        Err(fault) => Err(fault.into()),
    }
}

/// Bytes, with an optional unit. K, M, G and T are powers of 1024, with or without `B` or `iB`.
pub fn bytes(text: &str) -> Result<u64, String> {
    let lower = text.trim().to_lowercase();
    let bare = lower.strip_suffix("ib").or(lower.strip_suffix('b')).unwrap_or(&lower);
    let scaled = ['k', 'm', 'g', 't'].into_iter().zip(1..).find_map(|(unit, power)| {
        Some(bare.strip_suffix(unit)?.trim().parse::<f64>().ok()? * 1024f64.powi(power))
    });
    let size = scaled.map(|size| size as u64).or_else(|| natural(bare).ok()?.try_into().ok());
    match size {
        Some(size) if size >= 1 << 20 => Ok(size),
        _ => Err("expected a size of at least 1M, such as 512M or 8G".into()),
    }
}

fn natural(text: &str) -> Result<u128, &'static str> {
    evaluate(text)?.try_into().map_err(|_| "the number must not be negative")
}

fn evaluate(text: &str) -> Parsed {
    if text.len() > MAX_LENGTH {
        return Err(TOO_LARGE);
    }
    let plain = text.replace("**", "^").replace('−', "-").replace(['×', '·'], "*");
    let mut parser = Parser(&plain);
    let value = parser.shift()?;
    if parser.0.trim().is_empty() { Ok(value) } else { Err(MALFORMED) }
}

/// The text that is still to be read. Operators bind as in C and Python, but `^` is a power.
struct Parser<'a>(&'a str);

impl Parser<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.0.trim_start().strip_prefix(token).map(|rest| self.0 = rest).is_some()
    }

    fn shift(&mut self) -> Parsed {
        let value = self.sum()?;
        if !self.eat("<<") {
            return Ok(value);
        }
        value.checked_mul(power(2, self.sum()?)?).ok_or(TOO_LARGE)
    }

    fn sum(&mut self) -> Parsed {
        let mut sum = if self.0.trim_start().starts_with(['+', '-']) { 0 } else { self.product()? };
        loop {
            let next = if self.eat("+") {
                sum.checked_add(self.product()?)
            } else if self.eat("-") {
                sum.checked_sub(self.product()?)
            } else {
                return Ok(sum);
            };
            sum = next.ok_or(TOO_LARGE)?;
        }
    }

    fn product(&mut self) -> Parsed {
        let mut product = self.power()?;
        while self.eat("*") {
            product = product.checked_mul(self.power()?).ok_or(TOO_LARGE)?;
        }
        Ok(product)
    }

    fn power(&mut self) -> Parsed {
        let base = if self.eat("(") {
            let inner = self.shift()?;
            self.eat(")").then_some(inner).ok_or(MALFORMED)?
        } else {
            self.literal()?
        };
        if self.eat("^") { power(base, self.power()?) } else { Ok(base) }
    }

    fn literal(&mut self) -> Parsed {
        let mut digits = self.digits();
        // Thousands marks count only before a group of three, so that `1,5` is no number.
        while let Some(rest) = self.0.strip_prefix([',', '\'', ' ', '\u{a0}', '\u{202f}'])
            && rest.bytes().take_while(u8::is_ascii_digit).count() == 3
            && digits.starts_with(|first| first != '0')
        {
            self.0 = rest;
            digits += &self.digits();
        }
        let fraction = if self.eat(".") { self.digits() } else { String::new() };
        digits += &fraction;
        let exponent = if self.eat("e") || self.eat("E") {
            self.eat("+");
            whole(&self.digits())?
        } else if self.eat("k") || self.eat("K") {
            3
        } else if self.eat("M") {
            6
        } else {
            0
        };
        // This refuses `1.000` too, which is one to some and a thousand to others.
        let scale = power(10, exponent - fraction.len() as i128)?;
        whole(&digits)?.checked_mul(scale).ok_or(TOO_LARGE)
    }

    fn digits(&mut self) -> String {
        let text = self.0.trim_start();
        let end = text.find(|c: char| !c.is_ascii_digit() && c != '_').unwrap_or(text.len());
        self.0 = &text[end..];
        text[..end].replace('_', "")
    }
}

fn whole(digits: &str) -> Parsed {
    digits.parse().map_err(|_| if digits.is_empty() { MALFORMED } else { TOO_LARGE })
}

fn power(base: i128, exponent: i128) -> Parsed {
    if exponent < 0 {
        return Err(MALFORMED);
    }
    u32::try_from(exponent).ok().and_then(|exponent| base.checked_pow(exponent)).ok_or(TOO_LARGE)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_a_million() {
        for text in ["1e6", "1E+6", "10^6", "10**6", "1,000,000", "1_000_000", "1 000 000", "1M"] {
            assert_eq!(count(text), Ok(1_000_000), "{text}");
        }
    }

    #[test]
    fn arithmetic_is_exact() {
        assert_eq!(modulus("1e9+7"), Ok(1_000_000_007));
        assert_eq!(modulus("1e18 + 9"), Ok(1_000_000_000_000_000_009));
        assert_eq!(modulus("119*2^23+1"), Ok(998_244_353));
        assert_eq!(modulus("(1<<61)−1"), Ok((1 << 61) - 1));
        assert_eq!(modulus("2^2^6"), Ok(1 << 64));
        assert_eq!(count("1.5e3"), Ok(1500));
    }

    #[test]
    fn what_is_no_whole_number_is_refused() {
        for text in
            ["", "1.5", "1.000", "1,5", "0,500", "-3", "1e-3", "2^-1", "9^9^9", "(1", "1 2", "x"]
        {
            assert!(count(text).is_err(), "{text}");
        }
        for text in ["0", "-7", "2^64+1", "2^200"] {
            assert!(modulus(text).unwrap_err().contains("2^64"), "{text}");
        }
    }

    #[test]
    fn sizes_take_units() {
        for text in ["1.5G", "1536 MiB", "1536mb", "3*2^29"] {
            assert_eq!(bytes(text), Ok(3 << 29), "{text}");
        }
        assert!(bytes("8").is_err() && bytes("-1G").is_err());
    }
}
