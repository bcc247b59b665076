//! Text to tokens. Between square brackets, the spaces and line ends that separate become `,` and `;`.

use super::Problem;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Token<'a> {
    Number(f64),
    Name(&'a str),
    Text(&'a str),
    Symbol(&'a str),
}

const PAIRS: [&str; 10] = ["==", "~=", "!=", "<=", ">=", "&&", "||", ".*", "./", ".^"];
const SINGLES: &str = "+-*/\\^<>=~!&|:,;.@()[]{}";

/// Each token with its line. A line end outside brackets is a `;`.
pub(super) fn tokens(text: &str) -> Result<Vec<(Token<'_>, usize)>, Problem> {
    let mut lexer = Lexer::default();
    let mut block_comments = 0_usize;
    for line in text.lines().flat_map(|line| line.split('\r')) {
        lexer.line += 1;
        match line.trim() {
            "%{" | "#{" => block_comments += 1,
            "%}" | "#}" if block_comments > 0 => block_comments -= 1,
            code if block_comments > 0 || code.starts_with(['%', '#']) => {}
            _ => lexer.read_line(line)?,
        }
    }
    match lexer.open.last() {
        Some((bracket, line)) => Err(Problem::mistake(*line, format!("this `{bracket}` is never closed"))),
        None => Ok(lexer.tokens),
    }
}

#[derive(Default)]
struct Lexer<'a> {
    tokens: Vec<(Token<'a>, usize)>,
    /// The brackets that are open, each with its line.
    open: Vec<(&'a str, usize)>,
    line: usize,
}

impl<'a> Lexer<'a> {
    fn read_line(&mut self, mut rest: &'a str) -> Result<(), Problem> {
        let mut spaced = true;
        loop {
            let code = rest.trim_start();
            spaced |= code.len() < rest.len();
            if code.starts_with("...") {
                return Ok(());
            }
            if code.is_empty() || code.starts_with(['%', '#']) {
                self.tokens.push((Token::Symbol(";"), self.line));
                return Ok(());
            }
            if spaced && self.in_list() && self.after_value() && starts_value(code) {
                self.tokens.push((Token::Symbol(","), self.line));
            }
            let (token, length) = self.token(code, spaced)?;
            self.match_brackets(token)?;
            self.tokens.push((token, self.line));
            (rest, spaced) = (&code[length..], false);
        }
    }

    fn in_list(&self) -> bool {
        matches!(self.open.last(), Some(("[" | "{", _)))
    }

    fn after_value(&self) -> bool {
        match self.tokens.last() {
            Some((Token::Symbol(symbol), _)) => matches!(*symbol, ")" | "]" | "}" | "'"),
            last => last.is_some(),
        }
    }

    /// The token at the start of `code`, and its length.
    fn token(&self, code: &'a str, spaced: bool) -> Result<(Token<'a>, usize), Problem> {
        let first = code.chars().next().unwrap_or_default();
        if starts_number(code) {
            self.number(code)
        } else if first.is_ascii_alphabetic() {
            let length = code.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(code.len());
            Ok((Token::Name(&code[..length]), length))
        } else if code.starts_with(".'") {
            Ok((Token::Symbol("'"), 2))
        } else if first == '\'' && !spaced && self.after_value() {
            Ok((Token::Symbol("'"), 1))
        } else if first == '\'' || first == '"' {
            self.text(code, first)
        } else if let Some(pair) = PAIRS.iter().find(|pair| code.starts_with(**pair)) {
            Ok((Token::Symbol(pair), 2))
        } else if SINGLES.contains(first) {
            Ok((Token::Symbol(&code[..1]), 1))
        } else {
            let text = format!("MATLAB has no use for the character {first:?} (U+{:04X})", u32::from(first));
            Err(Problem::mistake(self.line, text))
        }
    }

    fn number(&self, code: &'a str) -> Result<(Token<'a>, usize), Problem> {
        let bytes = code.as_bytes();
        let belongs = |i: usize| match bytes[i] {
            b'.' => {
                !code[i..].starts_with("...") && !matches!(bytes.get(i + 1), Some(b'*' | b'/' | b'^' | b'\''))
            }
            b'+' | b'-' => matches!(bytes[i - 1], b'e' | b'E' | b'd' | b'D'),
            byte => byte.is_ascii_alphanumeric(),
        };
        let length = (1..bytes.len()).find(|&i| !belongs(i)).unwrap_or(bytes.len());
        let word = &code[..length];
        match word.parse().or_else(|_| word.replace(['d', 'D'], "e").parse()) {
            Ok(number) => Ok((Token::Number(number), length)),
            Err(_) => Err(Problem::mistake(self.line, format!("`{word:.40}` is not a real number"))),
        }
    }

    fn text(&self, code: &'a str, quote: char) -> Result<(Token<'a>, usize), Problem> {
        let mut end = 1;
        while let Some(offset) = code[end..].find(quote) {
            end += offset + 1;
            if !code[end..].starts_with(quote) {
                return Ok((Token::Text(&code[1..end - 1]), end));
            }
            end += 1;
        }
        Err(Problem::mistake(self.line, format!("the text that starts with {quote} is never closed")))
    }

    fn match_brackets(&mut self, token: Token<'a>) -> Result<(), Problem> {
        match token {
            Token::Symbol(open @ ("(" | "[" | "{")) => self.open.push((open, self.line)),
            Token::Symbol(close @ (")" | "]" | "}")) => {
                let open = self.open.pop().map(|(open, _)| open);
                if !matches!((open, close), (Some("("), ")") | (Some("["), "]") | (Some("{"), "}")) {
                    return Err(Problem::mistake(self.line, format!("this `{close}` closes nothing")));
                }
            }
            _ => {}
        }
        Ok(())
    }
}

fn starts_number(code: &str) -> bool {
    matches!(code.as_bytes(), [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..])
}

/// Whether `code`, after a space in a list, is the next element: `[1 -2]` has two, and `[1 - 2]` has one.
fn starts_value(code: &str) -> bool {
    let mut chars = code.chars();
    match (chars.next(), chars.next()) {
        (Some('+' | '-'), next) => next.is_some_and(|c| !c.is_whitespace()),
        (Some('~' | '!'), next) => next != Some('='),
        (Some('(' | '[' | '{' | '\'' | '"' | '@'), _) => true,
        (Some(first), _) => first.is_ascii_alphabetic() || starts_number(code),
        (None, _) => false,
    }
}
