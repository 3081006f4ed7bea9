//! Finds the sections of a test, before any of them is parsed.

use std::ops::Range;
use std::path::Path;

use super::{Info, comment_length};
use crate::source::{Error, FileId, Result, Source, Span};

/// What comes before the initial state.
pub(super) struct Header {
    pub language: Span,
    pub name: String,
    pub info: Vec<Info>,
    /// Where the initial state's `{` is.
    pub end: usize,
}

/// What comes after the initial state.
pub(super) struct Body {
    pub code: Span,
    /// Scopes, levels and regions.
    pub layout: Range<usize>,
    /// Locations, filter and condition.
    pub ending: Range<usize>,
}

pub(super) fn header(source: &Source) -> Result<Header> {
    let mut scanner = Scanner { text: &source.text, at: 0 };
    scanner.take(|byte| byte.is_ascii_whitespace());
    let language = scanner.take(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    scanner.take(is_blank);
    let name = scanner.take(|byte| is_in_name(byte) || b"+[]".contains(&byte));
    if language.range().is_empty() || name.range().is_empty() || language.end == name.start {
        let line = Scanner { at: language.start as usize, ..scanner }.take(|byte| byte != b'\n');
        return Err(Error::at(line, "expected a language and a name, as in `X86 SB`"));
    }
    let name = match &source.text[name.range()] {
        "--" => Path::new(&source.name).file_stem().and_then(|stem| stem.to_str()).unwrap_or("--"),
        name => name.strip_suffix(".litmus").unwrap_or(name),
    };
    scanner.skip_description();
    let info = scanner.info_lines()?;
    Ok(Header { language, name: name.to_owned(), info, end: scanner.at })
}

pub(super) fn body(text: &str, start: usize, language: &str) -> Result<Body> {
    let mut scanner = Scanner { text, at: start };
    let mut layout = None;
    // In C, `(*` opens a dereference.
    let has_comments = language != "C";
    while let Some(byte) = scanner.peek() {
        let mut after = scanner;
        match byte {
            b'(' if has_comments && scanner.rest().starts_with("(*") => after.skip_comment()?,
            b'"' => after.skip_string(),
            b'~' if scanner.rest()[1..].trim_start().starts_with("exists") => break,
            b'A'..=b'Z' | b'a'..=b'z' | b'_' => match &text[after.take(is_in_name).range()] {
                "exists" | "forall" | "final" | "locations" | "filter" => break,
                "observed" | "Observed" => break,
                "scopes" | "levels" | "regions" if after.rest().trim_start().starts_with(':') => {
                    layout.get_or_insert(scanner.at);
                }
                _ => {}
            },
            _ => after.skip_character(),
        }
        scanner = after;
    }
    let ending = scanner.at;
    // What follows `<<` is for other tools.
    while scanner.peek().is_some() && !scanner.rest().starts_with("<<") {
        if scanner.rest().starts_with("(*") {
            scanner.skip_comment()?;
        } else {
            scanner.skip_character();
        }
    }
    let layout = layout.unwrap_or(ending);
    Ok(Body { code: span(start..layout), layout: layout..ending, ending: ending..scanner.at })
}

#[derive(Clone, Copy)]
struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    /// `belongs` must treat all bytes beyond ASCII alike.
    fn take(&mut self, belongs: impl Fn(u8) -> bool) -> Span {
        let start = self.at;
        self.at += self.rest().bytes().take_while(|&byte| belongs(byte)).count();
        span(start..self.at)
    }

    fn skip_character(&mut self) {
        self.at += self.rest().chars().next().map_or(0, char::len_utf8);
    }

    fn skip_string(&mut self) {
        self.at += 1;
        self.take(|byte| byte != b'"' && byte != b'\n');
        self.eat(b'"');
    }

    fn skip_comment(&mut self) -> Result<()> {
        let unended = || Error::at(span(self.at..self.at + 2), "this comment does not end");
        self.at += comment_length(self.rest()).ok_or_else(unended)?;
        Ok(())
    }

    /// Skips the `(TeX name)` and the `"description"` that may follow a test's name.
    fn skip_description(&mut self) {
        self.take(is_blank);
        let mut ahead = *self;
        if ahead.eat(b'(') && !ahead.take(is_in_name).range().is_empty() && ahead.eat(b')') {
            ahead.take(is_blank);
            *self = ahead;
        }
        ahead = *self;
        ahead.eat(b'\n');
        ahead.take(is_blank);
        if ahead.eat(b'"') {
            ahead.take(|byte| byte != b'"');
            if ahead.eat(b'"') {
                ahead.take(is_blank);
                *self = ahead;
            }
        }
        self.eat(b';');
    }

    /// Goes to the initial state. Any line on the way that is not `Key=value` is free text.
    fn info_lines(&mut self) -> Result<Vec<Info>> {
        let mut lines = Vec::new();
        loop {
            self.take(|byte| byte == b'\n');
            match self.peek() {
                Some(b'{') => return Ok(lines),
                Some(_) => {}
                None => {
                    let message = "expected the initial state, in braces";
                    return Err(Error::at(span(self.at..self.at), message));
                }
            }
            if let Some(info) = self.info_line() {
                lines.push(info);
            } else if !self.skip_header_comment() {
                self.take(|byte| byte != b'\n' && byte != b'{');
            }
        }
    }

    fn info_line(&mut self) -> Option<Info> {
        let mut ahead = *self;
        ahead.peek().filter(u8::is_ascii_alphabetic)?;
        let key = ahead.take(is_in_name);
        ahead.take(is_blank);
        ahead.eat(b'=').then_some(())?;
        ahead.take(is_blank);
        let value = ahead.take(|byte| byte != b'\n');
        *self = ahead;
        Some(Info { key, value })
    }

    /// herd7 sees a comment here only if `(*` is alone on its line, and reads info lines inside
    /// any other. One with a brace in it, which would derail herd7, is skipped too.
    fn skip_header_comment(&mut self) -> bool {
        let line = self.rest().trim_start_matches([' ', '\t']);
        let Some(length) = line.starts_with("(*").then(|| comment_length(line)).flatten() else {
            return false;
        };
        let skipped = self.rest().starts_with("(*\n") || line[..length].contains('{');
        if skipped {
            self.at = self.text.len() - line.len() + length;
        }
        skipped
    }
}

fn span(range: Range<usize>) -> Span {
    Span::new(FileId::default(), range)
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r')
}

fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'/' | b'.' | b'-')
}
