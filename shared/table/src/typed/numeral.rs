//! Reads a number as people type it, whichever country's separators they use.
//!
//! A point or a comma may mark decimals or thousands. It marks thousands if it comes twice, or
//! before the other one. If it comes once it marks decimals, unless exactly three digits follow:
//! then `1,000` is a thousand and `1.000` is refused, except where amounts have three decimals.

use crate::text::is_unseen;

/// The digit zero in the scripts whose keyboards do not type ASCII digits.
const ZEROS: [u32; 5] = [0x660, 0x6f0, 0x966, 0x9e6, 0xe50];

/// The ASCII character that `c` stands for in a number, or else `c`.
///
/// Unicode's own folding would not do: it reads `5²` as 52. Which currency signs a log may hold
/// depends on this function, so a change needs a new format.
pub(crate) fn fold(c: char) -> char {
    let code = u32::from(c);
    if let Some(zero) = ZEROS.into_iter().find(|zero| (*zero..zero + 10).contains(&code)) {
        return char::from_digit(code - zero, 10).unwrap_or(c);
    }
    match c {
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(code - 0xfee0).unwrap_or(c),
        '\u{a0}' | '\u{2007}' | '\u{2009}' | '\u{202f}' | '\u{3000}' => ' ',
        '\u{66b}' | '。' => '.',
        '\u{66c}' | '’' => '\'',
        '、' => ',',
        '−' => '-',
        '￥' => '¥',
        '￡' => '£',
        _ => c,
    }
}

/// `text` folded, and without the unseen characters that come along when it is copied.
pub(crate) fn folded(text: &str) -> String {
    text.chars().filter(|&c| !is_unseen(c)).map(fold).collect()
}

/// Why a number cannot be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    NotANumber,
    Negative,
    /// Its separator could mark thousands or decimals.
    Ambiguous,
    /// Its separators do not part it into threes.
    Grouping,
    TooFine,
    TooLarge,
}

impl Flaw {
    /// What is wrong, unless that depends on what the number was to be.
    pub(crate) fn cause(self) -> Option<&'static str> {
        match self {
            Self::NotANumber | Self::TooFine => None,
            Self::Negative => Some("is negative"),
            Self::Ambiguous => Some(
                "could have thousands or decimals: write thousands without a separator, and \
                 decimals with fewer or more than three digits",
            ),
            Self::Grouping => Some("has a separator that marks neither thousands nor decimals"),
            Self::TooLarge => Some("is too large"),
        }
    }
}

/// A number without its separators: `digits` times ten to the power of `zeros - decimals`.
pub(crate) struct Numeral {
    digits: String,
    decimals: usize,
    /// What a `k` or an `m` stands for.
    zeros: usize,
}

impl Numeral {
    /// Reads folded text. `thousandths` says whether amounts can have three decimals.
    pub(crate) fn read(text: &str, thousandths: bool) -> Result<Self, Flaw> {
        let (text, zeros) = if let Some(rest) = text.strip_suffix(['k', 'K']) {
            (rest.trim_end(), 3)
        } else if let Some(rest) = text.strip_suffix(['m', 'M']) {
            (rest.trim_end(), 6)
        } else {
            (text, 0)
        };
        let is_digit = |c: char| c.is_ascii_digit();
        if !text.contains(is_digit) || !text.chars().all(|c| is_digit(c) || ".,' ".contains(c)) {
            return Err(Flaw::NotANumber);
        }
        let (whole, fraction) = match decimal_mark(text, thousandths, zeros > 0)? {
            Some(at) => (&text[..at], &text[at + 1..]),
            None => (text, ""),
        };
        if !fraction.chars().all(is_digit) {
            return Err(Flaw::Grouping);
        }
        Ok(Self { digits: ungrouped(whole)? + fraction, decimals: fraction.len(), zeros })
    }

    /// How many decimals it was written with, less those that a `k` or an `m` takes up.
    pub(crate) fn decimals(&self) -> usize {
        self.decimals.saturating_sub(self.zeros)
    }

    /// Its value times `factor`, which must be a whole number.
    pub(crate) fn times(&self, factor: u64) -> Result<u64, Flaw> {
        let decimals = u8::try_from(self.decimals()).map_err(|_| Flaw::TooFine)?;
        let divisor = 10u64.checked_pow(decimals.into()).ok_or(Flaw::TooFine)?;
        let product = self.scaled(decimals)?.checked_mul(factor).ok_or(Flaw::TooLarge)?;
        if product.is_multiple_of(divisor) { Ok(product / divisor) } else { Err(Flaw::TooFine) }
    }

    /// Its value in a unit that has so many decimals.
    pub(crate) fn scaled(&self, decimals: u8) -> Result<u64, Flaw> {
        let padded = self.digits.clone() + &"0".repeat(self.zeros + usize::from(decimals));
        let (kept, dropped) = padded.split_at(padded.len() - self.decimals);
        if dropped.contains(|c| c != '0') {
            return Err(Flaw::TooFine);
        }
        format!("0{kept}").parse().map_err(|_| Flaw::TooLarge)
    }
}

/// Where the decimals begin, if there are any.
fn decimal_mark(text: &str, thousandths: bool, multiplied: bool) -> Result<Option<usize>, Flaw> {
    let Some(at) = text.rfind(['.', ',']) else { return Ok(None) };
    let (before, after) = (&text[..at], &text[at + 1..]);
    let mark = &text[at..=at];
    if before.contains(mark) {
        return Ok(None);
    }
    let could_be_thousands = after.len() == 3 && leads_groups(before);
    match mark {
        _ if !could_be_thousands => Ok(Some(at)),
        _ if multiplied => Err(Flaw::Ambiguous),
        "." if thousandths => Ok(Some(at)),
        "," if !thousandths => Ok(None),
        _ => Err(Flaw::Ambiguous),
    }
}

/// Whether these can be the digits before a number's first separator of thousands.
fn leads_groups(digits: &str) -> bool {
    (1..=3).contains(&digits.len())
        && digits.chars().all(|c| c.is_ascii_digit())
        && !digits.starts_with('0')
}

/// The digits of a whole number, whose thousands may be marked by one kind of separator.
fn ungrouped(whole: &str) -> Result<String, Flaw> {
    let Some(separator) = whole.chars().find(|c| !c.is_ascii_digit()) else {
        return Ok(whole.into());
    };
    let groups: Vec<&str> = whole.split(separator).collect();
    let is_full = |group: &&str| group.len() == 3 && group.chars().all(|c| c.is_ascii_digit());
    if !leads_groups(groups[0]) || !groups[1..].iter().all(is_full) {
        return Err(Flaw::Grouping);
    }
    Ok(groups.concat())
}
