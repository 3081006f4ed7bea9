//! Finds the sections of a test, before any of them is parsed.

use std::ops::Range;
use std::path::Path;

use super::{Info, comment_length};
use crate::source::{Error, FileId, Result, Source, Span};

/// What comes before the initial state.
pub(super) struct Header {
    pub language: Span,
    pub name: String,
    pub title: Span,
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

/// The word that names the test's language, if the text starts as a test does.
pub(crate) fn first_word(source: &Source) -> Option<Span> {
    let mut scanner = Scanner { text: &source.text, at: 0 };
    let word = scanner.language();
    (!word.range().is_empty() && scanner.peek().is_some_and(is_blank)).then_some(word)
}

pub(super) fn header(source: &Source) -> Result<Header> {
    let mut scanner = Scanner { text: &source.text, at: 0 };
    let language = scanner.language();
    scanner.take(is_blank);
    let name = scanner.take(|byte| is_in_name(byte) || b"+[]:".contains(&byte));
    if language.range().is_empty() || name.range().is_empty() || language.end == name.start {
        let line = Scanner { at: language.start as usize, ..scanner }.take(|byte| byte != b'\n');
        return Err(Error::at(line, "expected a language and a name, as in `X86 SB`"));
    }
    let title = name;
    let name = match &source.text[title.range()] {
        "--" => Path::new(&source.name).file_stem().and_then(|stem| stem.to_str()).unwrap_or("--"),
        name => name.strip_suffix(".litmus").unwrap_or(name),
    };
    scanner.skip_description();
    let info = scanner.info_lines()?;
    Ok(Header { language, name: name.to_owned(), title, info, end: scanner.at })
}

pub(super) fn body(text: &str, start: usize, language: &str) -> Result<Body> {
    let mut scanner = Scanner { text, at: start };
    let (mut layout, mut braces) = (None, 0_usize);
    let mut in_c_comment = false;
    // In C, `(*` opens a dereference.
    let has_comments = language != "C";
    let has_variables = matches!(language, "C" | "Java" | "JAVA");
    while let Some(byte) = scanner.peek() {
        let mut after = scanner;
        match byte {
            b'(' if has_comments && scanner.rest().starts_with("(*") => after.skip_comment()?,
            b'"' => after.skip_string(),
            b'~' if scanner.rest()[1..].trim_start().starts_with("exists") => break,
            b'A'..=b'Z' | b'a'..=b'z' | b'_' => match &text[after.take(is_in_name).range()] {
                // A variable may be called `observed`. One that starts a line tells of a missing `}`.
                _ if has_variables && braces > 0 && !text[..scanner.at].ends_with('\n') => {}
                "exists" | "forall" | "final" | "locations" | "filter" => break,
                "observed" | "Observed" => break,
                "scopes" | "levels" | "regions" if after.rest().trim_start().starts_with(':') => {
                    layout.get_or_insert(scanner.at);
                }
                _ if braces == 0 && !in_c_comment => {
                    check_spelling(text, span(scanner.at..after.at))?;
                }
                _ => {}
            },
            b'{' | b'}' => {
                braces = if byte == b'{' { braces + 1 } else { braces.saturating_sub(1) };
                after.skip_character();
            }
            b'/' | b'*' => {
                let rest = scanner.rest();
                in_c_comment = rest.starts_with("/*") || in_c_comment && !rest.starts_with("*/");
                after.skip_character();
            }
            _ => after.skip_to(|it| it.is_ascii_alphabetic() || b"(\"~_{}/*".contains(&it)),
        }
        scanner = after;
    }
    let ending = scanner.at;
    // What follows `<<` is for other tools.
    while scanner.peek().is_some() && !scanner.rest().starts_with("<<") {
        if scanner.rest().starts_with("(*") {
            scanner.skip_comment()?;
        } else {
            scanner.skip_to(|byte| byte == b'(' || byte == b'<');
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

    fn language(&mut self) -> Span {
        self.take(|byte| byte.is_ascii_whitespace());
        self.take(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    }

    fn skip_character(&mut self) {
        self.at += self.rest().chars().next().map_or(0, char::len_utf8);
    }

    /// Skips a character, and on to the next ASCII one that `matters`.
    fn skip_to(&mut self, matters: impl Fn(u8) -> bool) {
        self.skip_character();
        self.take(|byte| !matters(byte));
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
        let (mut lines, mut first_thread) = (Vec::new(), None);
        loop {
            self.take(|byte| byte == b'\n');
            match self.peek() {
                Some(b'{') => return Ok(lines),
                Some(_) => first_thread = first_thread.or(self.first_thread()),
                None => {
                    return Err(no_initial_state(first_thread.unwrap_or(span(self.at..self.at))));
                }
            }
            if let Some(thread) = self.first_thread().filter(|_| self.is_at_function()) {
                return Err(no_initial_state(thread));
            }
            if let Some(info) = self.info_line() {
                lines.push(info);
            } else if !self.skip_header_comment() {
                self.take(|byte| byte != b'\n' && byte != b'{');
            }
        }
    }

    /// The `P0` of a line that looks like the first of the code.
    fn first_thread(mut self) -> Option<Span> {
        self.take(is_blank);
        if self.rest().starts_with("void ") {
            self.at += "void ".len();
        }
        let name = self.take(is_in_name);
        self.take(is_blank);
        let is_first = ["P0", "Thread0"].contains(&&self.text[name.range()]);
        (is_first && b"(|;:{".contains(&self.peek()?)).then_some(name)
    }

    /// Whether a function's body comes next, which would else pass for the initial state.
    fn is_at_function(mut self) -> bool {
        let line = &self.text[self.take(|byte| byte != b'\n' && byte != b'{').range()];
        let heads_body = line.trim_end().ends_with(')') && !line.trim_end().ends_with("*)");
        (heads_body || line.trim() == "Thread0") && self.rest().trim_start().starts_with('{')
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

fn no_initial_state(place: Span) -> Error {
    Error::at(place, "expected the initial state, in braces, before the threads")
        .note("if every location starts at 0, write {}")
}

/// Refuses a word that stands where a condition could begin, and is all but one of its keywords.
fn check_spelling(text: &str, word: Span) -> Result<()> {
    const KEYWORDS: [&str; 4] = ["exists", "forall", "locations", "filter"];
    let (before, after) = (&text[..word.range().start], &text[word.range().end..]);
    let before = before.as_bytes().iter().rfind(|byte| !b" \t~".contains(byte));
    let opens_list = |it: char| it == '(' || it == '[' || it == '~' || it.is_ascii_digit();
    if before != Some(&b'\n') || !after.trim_start().starts_with(opens_list) {
        return Ok(());
    }
    let spelling = text[word.range()].to_lowercase();
    let is_near = |keyword: &&str| {
        keyword.len().abs_diff(spelling.len()) <= 2
            && strsim::damerau_levenshtein(keyword, &spelling) <= 2
    };
    match KEYWORDS.into_iter().find(is_near) {
        Some(keyword) => {
            Err(Error::at(word, format!("`{}` is not a keyword", &text[word.range()]))
                .note(format!("did you mean `{keyword}`?")))
        }
        None => Ok(()),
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
