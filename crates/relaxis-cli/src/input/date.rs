//! Dates and times, which label the rows of a table and are never values.

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/// A date or a time of day, in numbers that grow evenly with it.
#[derive(Clone, Copy)]
pub struct Moment {
    /// Seconds, then months: each with the day before the month, and with the day after it.
    /// A measure is missing where that reading gives no date.
    pub measures: [Option<i64>; 4],
}

/// Reads forms such as 2024-01-31, 31.01.2024, 1/31/24, 31 Jan 2024, 2024-01, 2024Q1 and 12:30, and
/// a date with a time after it.
pub fn read(cell: &str) -> Option<Moment> {
    if cell.len() > 40 {
        return None;
    }
    let (day, seconds) = match cell.find(':') {
        Some(colon) => {
            let day = cell[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
            (day.trim_end_matches([' ', 'T', ',']), time_of_day(&cell[day.len()..])?)
        }
        None => (cell, 0),
    };
    if day.is_empty() {
        return (!cell.is_empty()).then_some(Moment { measures: [Some(seconds); 4] });
    }
    let readings = readings(day)?.map(|[year, month, day]| {
        let is_date = (1..=12).contains(&month) && (1..=31).contains(&day);
        is_date.then(|| (86_400 * days(year, month, day) + seconds, 12 * year + month))
    });
    let [a, b] = readings;
    let measures = [a.map(|a| a.0), b.map(|b| b.0), a.map(|a| a.1), b.map(|b| b.1)];
    a.or(b).map(|_| Moment { measures })
}

/// The seconds of `12:30`, `12:30:15.5` or `12:30:15+01:00`, counted in UTC.
fn time_of_day(text: &str) -> Option<i64> {
    let (time, zone) = text.split_at(text.find(['+', '-']).unwrap_or(text.len()));
    let clock = time.trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == ' ');
    let mut seconds = 0;
    clock.split(':').nth(1).filter(|minutes| minutes.len() >= 2)?;
    for (part, unit) in clock.split('.').next()?.split(':').zip([3600, 60, 1]) {
        seconds += unit * i64::from(part.parse::<u8>().ok()?);
    }
    match time[clock.len()..].trim().to_ascii_lowercase().as_str() {
        "am" => seconds %= 43_200,
        "pm" => seconds = seconds % 43_200 + 43_200,
        _ => {}
    }
    let zone = i64::from(zone.replace(':', "").parse::<i16>().unwrap_or(0));
    Some(seconds - zone / 100 * 3600 - zone % 100 * 60)
}

/// The year, month and day: with the day before the month and after it, where that is open.
fn readings(text: &str) -> Option<[[i64; 3]; 2]> {
    let number = |part: &str| part.parse::<u16>().ok().map(i64::from);
    let month = |part: &str| {
        let start = part.get(..3)?;
        (1..).zip(MONTHS).find(|(_, name)| start.eq_ignore_ascii_case(name)).map(|(month, _)| month)
    };
    let parts: Vec<_> =
        text.split(['-', '/', '.', ' ', ',', 'Q']).filter(|part| !part.is_empty()).collect();
    let lengths: Vec<_> = parts.iter().map(|part| part.len()).collect();
    if !text.starts_with(char::is_alphanumeric) {
        return None;
    }
    let date = match (&parts[..], &lengths[..]) {
        (&[y, q], [4, 1]) if text.contains('Q') => [number(y)?, 3 * number(q)?, 1],
        (&[y, m], [4, 2]) if text.contains('-') => [number(y)?, number(m)?, 1],
        (&[m, y], [3..=9, 4]) => [number(y)?, month(m)?, 1],
        (&[y, m, d], [4, 1 | 2, 1 | 2]) => [number(y)?, number(m)?, number(d)?],
        (&[d, m, y], [1 | 2, 3..=9, 2 | 4]) | (&[m, d, y], [3..=9, 1 | 2, 2 | 4]) => {
            [number(y)?, month(m)?, number(d)?]
        }
        (&[a, b, y], [1 | 2, 1 | 2, 2 | 4]) if !text.contains([' ', ',']) => {
            let (a, b, y) = (number(a)?, number(b)?, number(y)?);
            return Some([[y, b, a], [y, a, b]]);
        }
        _ => return None,
    };
    (!text.contains([' ', ',']) || text.contains(char::is_alphabetic)).then_some([date; 2])
}

/// The number of a day, in years that begin with March so that a leap day comes last.
fn days(year: i64, month: i64, day: i64) -> i64 {
    let (year, month) = if month < 3 { (year + 399, month + 9) } else { (year + 400, month - 3) };
    365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day
}
