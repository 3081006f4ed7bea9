//! The tokens of every section but the code.

use logos::{FilterResult, Lexer, Logos};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n]+")]
pub(super) enum Token {
    #[regex(r"[A-Za-z_.$]+[A-Za-z0-9_/.\-]*")]
    Name,
    #[regex(r"%[A-Za-z_.$]+[A-Za-z0-9_/.\-]*")]
    SymbolicRegister,
    #[regex(r"-?[0-9]+|0[xX][0-9a-fA-F]+")]
    Number,
    /// A number between backquotes.
    #[regex(r"`[^`\n]{1,80}`")]
    Quoted,
    #[regex(r#"label:"P?[0-9]+:[^"\n]+""#)]
    Label,
    #[regex(r#"instr:"[^"\n]+""#)]
    Instruction,
    #[regex(r"[,&;:+\[\](){}=*~]|==|!=|<>|=>|/\\|\\/")]
    Punctuation,
    /// Anything else. Comments, which are skipped, come here too when they do not end.
    #[token("(*", skip_comment)]
    Invalid,
    End,
}

fn skip_comment(lexer: &mut Lexer<Token>) -> FilterResult<(), ()> {
    match comment_length(&lexer.source()[lexer.span().start..]) {
        Some(length) => {
            lexer.bump(length - "(*".len());
            FilterResult::Skip
        }
        None => FilterResult::Emit(()),
    }
}

/// The length of the `(* … *)` comment that `text` starts with, if it ends. Comments nest.
pub(crate) fn comment_length(text: &str) -> Option<usize> {
    let (bytes, mut at, mut depth) = (text.as_bytes(), 2, 1_usize);
    while depth > 0 {
        match bytes.get(at..at + 2)? {
            b"(*" => (at, depth) = (at + 2, depth + 1),
            b"*)" => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    Some(at)
}

/// A decimal, `0x` or `0b` number that fits 64 bits, signed or not.
pub(crate) fn integer(text: &str) -> Option<i128> {
    let (sign, digits) = text.strip_prefix('-').map_or((1, text), |digits| (-1, digits));
    let magnitude = match digits.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => u64::from_str_radix(digits, 16),
        Some(("0b" | "0B", digits)) => u64::from_str_radix(digits, 2),
        _ => digits.parse(),
    };
    Some(sign * i128::from(magnitude.ok()?)).filter(|&value| value >= i64::MIN.into())
}
