//! Finding the hands, and their fields, in a TOML document.

use std::{borrow::Cow, cell::OnceCell};

use toml::{
    Spanned,
    de::{DeTable, DeValue},
};

use super::{Error, MAX_BYTES, Outcome, Replayed, error::excerpt};

pub(super) type Value<'a> = Spanned<DeValue<'a>>;

/// A text, with its line breaks indexed once an error needs them.
struct Lines<'a> {
    text: &'a str,
    breaks: OnceCell<Vec<usize>>,
}

impl Lines<'_> {
    fn number_at(&self, offset: usize) -> usize {
        let breaks =
            self.breaks.get_or_init(|| self.text.match_indices('\n').map(|(at, _)| at).collect());
        breaks.partition_point(|&at| at < offset) + 1
    }

    fn unreadable(&self, offset: usize, reason: String) -> Error {
        Error::Unreadable { line: self.number_at(offset), reason }
    }
}

/// The fields of one hand.
pub(super) struct Fields<'a> {
    table: &'a DeTable<'a>,
    start: usize,
    lines: &'a Lines<'a>,
}

impl<'a> Fields<'a> {
    /// Looks a field up in any letter case.
    pub fn get(&self, name: &str) -> Result<Option<&'a Value<'a>>, Error> {
        let mut found =
            self.table.iter().filter(|(key, _)| key.get_ref().eq_ignore_ascii_case(name));
        match (found.next(), found.next()) {
            (_, Some((_, again))) => Err(self.fault(again, format!("`{name}` is given twice"))),
            (first, None) => Ok(first.map(|(_, value)| value)),
        }
    }

    pub fn require(&self, name: &str) -> Result<&'a Value<'a>, Error> {
        self.get(name)?.ok_or_else(|| self.hand_fault(format!("the field `{name}` is missing")))
    }

    pub fn list(&self, name: &str) -> Result<&'a [Value<'a>], Error> {
        let value = self.require(name)?;
        let list = value.get_ref().as_array().map(|list| &list[..]);
        list.ok_or_else(|| self.fault(value, format!("`{name}` must be a list in square brackets")))
    }

    pub fn line_of(&self, value: &Value) -> usize {
        self.lines.number_at(value.span().start)
    }

    pub fn fault(&self, value: &Value, reason: String) -> Error {
        self.lines.unreadable(value.span().start, reason)
    }

    pub fn hand_fault(&self, reason: String) -> Error {
        self.lines.unreadable(self.start, reason)
    }
}

/// Undoes what editors add: byte-order marks, old line ends, end-of-file marks.
fn tidy(text: &str) -> Cow<'_, str> {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    if !text.contains('\r') {
        return text.into();
    }
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into()
}

/// Plays the file's one hand, or each of its keyed hands in file order.
pub(super) fn each_hand(
    text: &str,
    play: impl Fn(&Fields) -> Result<Outcome, Error>,
) -> Result<Vec<Replayed>, Error> {
    if text.len() > MAX_BYTES {
        let reason = format!("the file is larger than {} MiB: split it", MAX_BYTES >> 20);
        return Err(Error::Unreadable { line: 1, reason });
    }
    let text = tidy(text);
    let lines = Lines { text: &text, breaks: OnceCell::new() };
    let document = DeTable::parse(&text).map_err(|error| {
        let reason =
            format!("not valid TOML: {}", excerpt(error.message()).replace(char::is_control, " "));
        lines.unreadable(error.span().map_or(0, |span| span.start), reason)
    })?;
    let table = document.get_ref();
    if table.is_empty() {
        return Err(lines.unreadable(0, "the file holds no hand".into()));
    }
    let top = Fields { table, start: 0, lines: &lines };
    if top.get("variant")?.is_some() || !table.values().any(|value| value.get_ref().is_table()) {
        return Ok(vec![Replayed { key: None, result: play(&top) }]);
    }
    let mut hands: Vec<_> = table.iter().collect();
    hands.sort_by_key(|(key, _)| key.span().start);
    let replayed = hands.into_iter().map(|(key, value)| {
        let start = key.span().start;
        let result = match value.get_ref().as_table() {
            Some(table) => play(&Fields { table, start, lines: &lines }),
            None => Err(lines.unreadable(start, "this field is outside every hand".into())),
        };
        Replayed { key: Some(key.get_ref().to_string()), result }
    });
    Ok(replayed.collect())
}
