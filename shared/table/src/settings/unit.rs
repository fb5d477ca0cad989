//! How a table's amounts are shown and typed. The engine knows only whole numbers of the smallest
//! unit, so stakes of 0.25/0.50 are 25 and 50 to it.

use borsh::{BorshDeserialize, BorshSerialize};
use card_salesman_rules::is_control;
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use super::{BadSettings, within};
use crate::printable;
use crate::text::is_invisible;
use crate::typed::numeral::{Flaw, Numeral, fold, folded};
use crate::typed::quoted;

const MOST_DECIMALS: u8 = 4;
const SIGN_CHARS: usize = 5;

/// What a table's amounts are counted in. The default is whole chips, with no sign.
///
/// ```
/// use card_salesman_table::settings::Unit;
///
/// let unit = Unit::of_stakes("€0,10/0,20")?;
/// assert_eq!(unit.parse_blinds("€0,10/0,20")?, (10, 20));
/// assert_eq!(unit.parse("12.5")?, 1250);
/// assert_eq!(unit.show(-1250), "-€12.50");
/// # Ok::<(), card_salesman_table::settings::BadAmount>(())
/// ```
#[derive(
    Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, BorshSerialize, BorshDeserialize,
)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Unit {
    /// Digits after the point, from 0 to 4. With 2, an amount of 50 is shown as 0.50.
    pub decimals: u8,
    /// A currency sign, like `$` or `kr`, or nothing. It is only for show.
    pub sign: String,
}

/// Text that is not an amount. The message quotes it and names the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct BadAmount(String);

impl Unit {
    /// A unit with so many decimals and this sign, which may be empty.
    pub fn new(decimals: u8, sign: impl Into<String>) -> Self {
        Self { decimals, sign: sign.into() }
    }

    /// The unit that stakes like `25/50`, `0.25/0.50` or `€0,10/0,20` are written in. Stakes with
    /// any decimals get at least two, as money has.
    pub fn of_stakes(stakes: &str) -> Result<Self, BadAmount> {
        let mut unit = Self::default();
        for typed in blinds_in(&folded(stakes)) {
            let (sign, number) = split_any_sign(typed.trim());
            if unit.sign.is_empty() {
                unit.sign = sign.into();
            } else if !sign.is_empty() && sign != unit.sign {
                return Err(BadAmount(format!("{} has two currency signs", quoted(stakes))));
            }
            let numeral = Numeral::read(number, false).map_err(|flaw| unit.refusal(typed, flaw))?;
            if numeral.decimals() > 0 {
                let decimals = u8::try_from(numeral.decimals()).unwrap_or(u8::MAX);
                unit.decimals = unit.decimals.max(decimals).max(2);
            }
        }
        unit.check().map_err(|error| BadAmount(error.to_string()))?;
        Ok(unit)
    }

    pub(super) fn check(&self) -> Result<(), BadSettings> {
        within("the number of decimals", self.decimals, 0, MOST_DECIMALS)?;
        within("the length of a currency sign", self.sign.chars().count(), 0, SIGN_CHARS)?;
        if let Some(c) = self.sign.chars().find(|&c| !fits_in_a_sign(c)) {
            let code = u32::from(c);
            return Err(BadSettings(format!(
                "a currency sign has only letters and symbols, like kr or $, and not U+{code:04X}"
            )));
        }
        let sign = folded(&self.sign).to_ascii_lowercase();
        if sign == "k" || sign == "m" || sign.starts_with('.') {
            return Err(BadSettings(format!(
                "the currency sign {} would be read as a part of the amount",
                quoted(&self.sign)
            )));
        }
        Ok(())
    }

    /// An amount for people to read: `1250`, `$12.50`, `-$0.25` or `12.50 kr`.
    pub fn show(&self, amount: impl Into<i128>) -> String {
        let amount = amount.into();
        let minus = if amount < 0 { "-" } else { "" };
        let number = self.number(amount.unsigned_abs());
        let sign = &self.sign;
        if sign.is_empty() || sign.ends_with(is_currency_symbol) {
            format!("{minus}{sign}{number}")
        } else {
            format!("{minus}{number} {sign}")
        }
    }

    /// An amount with its decimals, and without the currency sign.
    pub(super) fn number(&self, amount: u128) -> String {
        let decimals = usize::from(self.decimals);
        let mut digits = format!("{amount:0width$}", width = decimals + 1);
        if decimals > 0 {
            digits.insert(digits.len() - decimals, '.');
        }
        digits
    }

    /// Reads an amount as people type it: `1,000`, `1 000`, `1.5k`, `.5`, `0,50`, `$20`, `20 €`.
    /// What could mean two amounts, or is finer than the unit, is refused.
    pub fn parse(&self, typed: &str) -> Result<u64, BadAmount> {
        let text = folded(typed);
        let text = text.trim();
        if text.is_empty() {
            return Err(BadAmount("an amount is missing".into()));
        }
        let number = self.without_sign(text)?;
        if text.starts_with('-') || number.starts_with('-') {
            return Err(BadAmount(format!("{} is negative", quoted(typed))));
        }
        let number = number.strip_prefix('+').unwrap_or(number);
        Numeral::read(number, self.decimals >= 3)
            .and_then(|numeral| numeral.scaled(self.decimals))
            .map_err(|flaw| self.refusal(typed, flaw))
    }

    /// Reads `SMALL/BIG`. Whether the table can have such blinds is for its settings to say.
    pub fn parse_blinds(&self, typed: &str) -> Result<(u64, u64), BadAmount> {
        let text = folded(typed);
        let [small, big] = blinds_in(&text)[..] else {
            return Err(BadAmount(format!(
                "blinds are written SMALL/BIG, like 1/2 or 0.25/0.50, not {}",
                quoted(typed)
            )));
        };
        self.parse_pair(small, big)
    }

    /// Reads `100-400` or `100 to 400`. One amount alone is both the least and the most.
    pub fn parse_range(&self, typed: &str) -> Result<(u64, u64), BadAmount> {
        let text = folded(typed);
        let (least, most) = ends_of_range(&text).unwrap_or((&text, &text));
        self.parse_pair(least, most)
    }

    /// Two amounts that were written together. In `1-2k`, the `k` may be meant for both.
    pub(super) fn parse_pair(&self, first: &str, second: &str) -> Result<(u64, u64), BadAmount> {
        let low = self.parse(first)?;
        let high = self.parse(second)?;
        let factor = self.multiplier(second);
        if factor > 1 && self.multiplier(first) == 1 && low > 0 && low <= high / factor {
            return Err(BadAmount(format!(
                "the k or m of {} could be meant for {} too: write both in full",
                quoted(second),
                quoted(first)
            )));
        }
        Ok((low, high))
    }

    /// What the `k` or the `m` of an amount stands for, or 1 if it has neither.
    fn multiplier(&self, amount: &str) -> u64 {
        match self.without_sign(amount.trim()).ok().and_then(|number| number.chars().last()) {
            Some('k' | 'K') => 1_000,
            Some('m' | 'M') => 1_000_000,
            _ => 1,
        }
    }

    /// `text` without this unit's sign. Where the unit has none, any currency symbol may stand.
    fn without_sign<'a>(&self, text: &'a str) -> Result<&'a str, BadAmount> {
        let own = folded(&self.sign);
        let is_own = |(sign, _): &(&str, &str)| sign.eq_ignore_ascii_case(&own);
        let leading = text.split_at_checked(own.len());
        let trailing = text.split_at_checked(text.len().saturating_sub(own.len()));
        let trailing = trailing.map(|(number, sign)| (sign, number));
        if !own.is_empty()
            && let Some((_, number)) = leading.filter(is_own).or(trailing.filter(is_own))
        {
            return Ok(number.trim());
        }
        let (sign, number) = split_any_sign(text);
        if !sign.ends_with(is_currency_symbol) {
            return Ok(text);
        }
        if !own.is_empty() && !own.ends_with(sign) {
            let own = printable(&self.sign);
            return Err(BadAmount(format!("{} is not in {own}, as this table is", quoted(text))));
        }
        Ok(number)
    }

    fn refusal(&self, typed: &str, flaw: Flaw) -> BadAmount {
        let cause = match (flaw.cause(), flaw) {
            (Some(cause), _) => cause.into(),
            (_, Flaw::TooFine) => {
                format!("is finer than the smallest amount here, {}", self.show(1))
            }
            _ if self.decimals == 0 => "is not an amount, like 200 or 1.5k".into(),
            _ => "is not an amount, like 20 or 0.50".into(),
        };
        BadAmount(format!("{} {cause}", quoted(typed)))
    }
}

/// The amounts in folded stakes like `1/2` or `1-2`.
fn blinds_in(text: &str) -> Vec<&str> {
    match ends_of_range(text) {
        Some((small, big)) if !text.contains('/') => vec![small, big],
        _ => text.split('/').collect(),
    }
}

/// What stands on each side of a dash or of "to". A dash at the very start is a minus.
fn ends_of_range(text: &str) -> Option<(&str, &str)> {
    let mut ends =
        ["-", "–", "—", "..", " to "].into_iter().filter_map(|mark| text.split_once(mark));
    ends.find(|(least, _)| !least.trim().is_empty())
}

/// The symbols that stand before an amount. The cent's is not one: `50¢` is not 50.
fn is_currency_symbol(c: char) -> bool {
    matches!(fold(c), '$' | '£' | '¤' | '¥' | '֏' | '฿' | '\u{20a0}'..='\u{20c0}')
}

/// The log's verdict depends on this, so it uses no table that changes with the compiler.
fn fits_in_a_sign(c: char) -> bool {
    let plain = |c: char| !c.is_ascii() || c.is_ascii_alphabetic() || c == '$' || c == '.';
    !is_control(c) && !is_invisible(c) && fold(c).nfkc().all(plain)
}

/// Parts what looks like a currency sign, at either end, from the number. The sign may be empty.
fn split_any_sign(text: &str) -> (&str, &str) {
    let in_sign = |c: char| c.is_alphabetic() || is_currency_symbol(c);
    let is_sign =
        |sign: &str| sign.ends_with(is_currency_symbol) || (2..=3).contains(&sign.chars().count());
    let number = text.trim_start_matches(in_sign);
    let sign = &text[..text.len() - number.len()];
    if is_sign(sign) {
        return (sign, number.trim());
    }
    let number = text.trim_end_matches(in_sign);
    let mut at = number.len();
    // In `5k€` the letter belongs to the number.
    if let Some(rest) = text[at..].strip_prefix(['k', 'K', 'm', 'M'])
        && rest.starts_with(is_currency_symbol)
    {
        at += 1;
    }
    if is_sign(&text[at..]) { (&text[at..], text[..at].trim()) } else { ("", text) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn dollars() -> Unit {
        Unit::new(2, "$")
    }

    /// The format fixes them, since they decide whether a table's first entry is valid.
    #[test]
    fn the_characters_of_a_currency_sign_never_change() {
        assert_eq!(('\0'..=char::MAX).filter(|&c| fits_in_a_sign(c)).count(), 1_107_146);
        assert_eq!(('\0'..=char::MAX).filter(|&c| fold(c) != c).count(), 157);
    }

    #[test]
    fn amounts_are_shown_exactly() {
        assert_eq!(Unit::default().show(1_234_567), "1234567");
        assert_eq!(Unit::default().show(-5), "-5");
        assert_eq!(dollars().show(1250), "$12.50");
        assert_eq!(dollars().show(-25), "-$0.25");
        assert_eq!(dollars().show(u64::MAX), "$184467440737095516.15");
        assert_eq!(Unit::new(2, "kr").show(1250), "12.50 kr");
        assert_eq!(Unit::new(4, "").show(0), "0.0000");
    }

    #[test]
    fn what_is_shown_can_be_typed() {
        for decimals in 0..=MOST_DECIMALS {
            for sign in ["", "$", "R$", "kr", "Fr.", "zł", "円", "chips", "🍪", "＄"] {
                let unit = Unit::new(decimals, sign);
                assert_eq!(unit.check(), Ok(()));
                for amount in [0, 1, 50, 1000, 10_000, 123_456, u64::MAX] {
                    assert_eq!(unit.parse(&unit.show(amount)), Ok(amount), "{unit:?}");
                }
            }
        }
    }

    #[test]
    fn amounts_are_read_as_people_type_them() {
        let thousands = ["1000", "1,000", "1 000", "1\u{202f}000", "1'000", "1k", "1 K", "+1000"];
        for typed in
            thousands.into_iter().chain(["１，０００", "١٠٠٠", "$1,000.00", "1k€", "01000"])
        {
            assert_eq!(Unit::default().parse(typed), Ok(1000), "{typed}");
        }
        for (typed, cents) in [
            (".5", 50),
            ("0,50", 50),
            ("0.500", 50),
            (" $20 ", 2000),
            ("20 $", 2000),
            ("1.5k", 150_000),
            ("1,5k", 150_000),
            ("1.234,56", 123_456),
            ("1 234,5", 123_450),
            ("1.000.000", 100_000_000),
            ("2m", 200_000_000),
        ] {
            assert_eq!(dollars().parse(typed), Ok(cents), "{typed}");
        }
        assert_eq!(Unit::new(0, "kr").parse("5KR"), Ok(5));
        assert_eq!(Unit::new(0, "kr").parse("5k kr"), Ok(5000));
    }

    #[test]
    fn a_doubtful_amount_is_refused_with_the_cause() {
        for (typed, cause) in [
            ("10.000", "thousands or decimals"),
            ("1,500k", "thousands or decimals"),
            ("0.125", "finer than the smallest amount here, $0.01"),
            ("1,00,0", "marks neither"),
            ("12 34", "marks neither"),
            ("1.2.3", "marks neither"),
            ("-5", "negative"),
            ("-$5", "negative"),
            ("€5", "not in $"),
            ("50¢", "not an amount"),
            ("5²", "not an amount"),
            ("1e3", "not an amount"),
            ("$", "not an amount"),
            (" ", "missing"),
            ("184467440737095516.16", "too large"),
        ] {
            let error = dollars().parse(typed).unwrap_err().to_string();
            assert!(error.contains(cause), "{typed}: {error}");
        }
        assert!(Unit::new(3, "").parse("1,000").is_err());
        let error = Unit::default().parse(&"\x1b".repeat(9000)).unwrap_err().to_string();
        assert!(error.chars().count() < 80 && !error.contains('\x1b'), "{error}");
    }

    #[test]
    fn the_stakes_give_the_unit() {
        for (stakes, decimals, sign, blinds) in [
            ("1/2", 0, "", (1, 2)),
            ("1,000/2,000", 0, "", (1000, 2000)),
            ("1.5k/3k", 0, "", (1500, 3000)),
            ("$1/$2", 0, "$", (1, 2)),
            ("0.25/0.50", 2, "", (25, 50)),
            (".5 / 1", 2, "", (50, 100)),
            ("€0,10/0,20", 2, "€", (10, 20)),
            ("2,50/5 kr", 2, "kr", (250, 500)),
            ("0.005/0.01", 3, "", (5, 10)),
        ] {
            let unit = Unit::of_stakes(stakes).unwrap();
            assert_eq!(unit, Unit::new(decimals, sign), "{stakes}");
            assert_eq!(unit.parse_blinds(stakes), Ok(blinds), "{stakes}");
        }
        for stakes in ["1.000/2.000", "$1/€2", "0.00001/1", "25c/50c", "1/", "one/two"] {
            assert!(Unit::of_stakes(stakes).is_err(), "{stakes}");
        }
        assert!(dollars().parse_blinds("1/2/3").unwrap_err().to_string().contains("SMALL/BIG"));
    }

    #[test]
    fn two_amounts_are_parted_by_a_dash_or_a_word() {
        let chips = Unit::default();
        for typed in ["500-1000", "500 – 1,000", "500 to 1k", "500..1000", "\u{200e}$500-$1000"] {
            assert_eq!(chips.parse_range(typed), Ok((500, 1_000)), "{typed}");
            assert_eq!(chips.parse_blinds(typed), Ok((500, 1_000)), "{typed}");
        }
        assert_eq!(chips.parse_range("5k"), Ok((5_000, 5_000)));
        assert_eq!(chips.parse_range("1k-2k"), Ok((1_000, 2_000)));
        assert_eq!(Unit::of_stakes("$0.25-$0.50"), Ok(dollars()));
        let cause = |read: Result<(u64, u64), BadAmount>| read.unwrap_err().to_string();
        assert!(cause(chips.parse_range("-200")).contains("is negative"));
        assert!(cause(chips.parse_range("1-2k")).contains("could be meant for \"1\" too"));
        assert!(cause(chips.parse_blinds("5/10k")).contains("could be meant for \"5\" too"));
    }

    #[test]
    fn a_sign_cannot_pass_for_a_part_of_the_amount() {
        for sign in
            ["0", "x5", "５", "²", "٥", "-", "\u{202e}", "\u{200f}", "a b", "k", ".", "dollars"]
        {
            assert!(Unit::new(2, sign).check().is_err(), "{sign}");
        }
        assert!(Unit::new(5, "").check().is_err());
    }
}
