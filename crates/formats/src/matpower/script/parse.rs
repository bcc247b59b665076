//! Tokens to a tree.

use super::Problem;
use super::lex::Token::{self, Name, Number, Symbol, Text};
use super::syntax::{Action, Expression, File, Reference, Statement};

/// Binary operators, loosest first. Signs bind tighter than all of these, and powers tighter still.
const LEVELS: [&[&str]; 8] = [
    &["||"],
    &["&&"],
    &["|"],
    &["&"],
    &["==", "~=", "!=", "<", "<=", ">", ">="],
    &[":"],
    &["+", "-"],
    &["*", "/", ".*", "./", "\\"],
];
const BLOCK_ENDS: [&str; 7] = ["end", "endif", "endfor", "endfunction", "else", "elseif", "function"];
const UNSUPPORTED: [&str; 8] = ["while", "switch", "try", "parfor", "break", "continue", "global", "load"];
/// Commands that change no data.
const HARMLESS: [&str; 7] = ["clc", "clear", "close", "disp", "format", "fprintf", "warning"];
/// Keeps the parser and the evaluator within a small stack.
const MAX_DEPTH: usize = 24;

type Parsed<T> = Result<T, Problem>;

pub(super) fn file(tokens: Vec<(Token<'_>, usize)>) -> Parsed<File<'_>> {
    let mut parser = Parser { tokens, position: 0, depth: 0 };
    parser.skip_separators();
    let is_function = parser.eat(Name("function"));
    let outputs = if is_function { parser.header() } else { Vec::new() };
    let body = parser.block()?;
    if is_function && (parser.eat(Name("end")) || parser.eat(Name("endfunction"))) {
        parser.skip_separators();
    }
    match parser.peek() {
        None | Some(Name("function")) => Ok(File { outputs, body }),
        Some(_) => Err(parser.unexpected()),
    }
}

struct Parser<'a> {
    tokens: Vec<(Token<'a>, usize)>,
    position: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn ahead(&self, count: usize) -> Option<Token<'a>> {
        self.tokens.get(self.position + count).map(|(token, _)| *token)
    }

    fn peek(&self) -> Option<Token<'a>> {
        self.ahead(0)
    }

    fn line(&self) -> usize {
        self.tokens.get(self.position).or(self.tokens.last()).map_or(1, |(_, line)| *line)
    }

    fn eat(&mut self, token: Token) -> bool {
        let found = self.peek() == Some(token);
        self.position += usize::from(found);
        found
    }

    fn eat_any(&mut self, symbols: &[&str]) -> Option<&'a str> {
        let Some(Symbol(symbol)) = self.peek() else { return None };
        (symbols.contains(&symbol) && self.eat(Symbol(symbol))).then_some(symbol)
    }

    fn expect(&mut self, symbol: &str) -> Parsed<()> {
        if self.eat(Symbol(symbol)) { Ok(()) } else { Err(self.unexpected()) }
    }

    fn unexpected(&self) -> Problem {
        let found = match self.peek() {
            None => return Problem::mistake(self.line(), "the file ends in the middle of a statement"),
            Some(Symbol(";")) => "the end of the statement".to_owned(),
            Some(Number(number)) => format!("the number {number}"),
            Some(Name(word) | Text(word) | Symbol(word)) => format!("`{word:.40}`"),
        };
        Problem::mistake(self.line(), format!("{found} is not expected here"))
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_DEPTH {
            return Err(Problem::unsupported(self.line(), format!("nesting over {MAX_DEPTH} deep")));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    fn skip_separators(&mut self) {
        while self.eat_any(&[";", ","]).is_some() {}
    }

    /// Skips one token, or a bracket with all that it holds.
    fn skip_group(&mut self) {
        let mut open = 0;
        while let Some(token) = self.peek() {
            self.position += 1;
            match token {
                Symbol("(" | "[" | "{") => open += 1,
                Symbol(")" | "]" | "}") => open -= 1,
                _ => {}
            }
            if open <= 0 {
                return;
            }
        }
    }

    fn at_statement_end(&self) -> bool {
        matches!(self.peek(), None | Some(Symbol(";" | ",")))
    }

    fn skip_statement(&mut self) {
        while !self.at_statement_end() {
            self.skip_group();
        }
    }

    /// The function's outputs. Tools write names that MATLAB would not parse, such as `my-case.v2`.
    fn header(&mut self) -> Vec<String> {
        let mut outputs = Vec::new();
        while !matches!(self.peek(), None | Some(Symbol("=" | ";"))) {
            if let Some(Name(name)) = self.peek() {
                outputs.push(name.to_owned());
            }
            self.position += 1;
        }
        if !self.eat(Symbol("=")) {
            outputs.clear();
        }
        self.skip_statement();
        outputs
    }

    fn block(&mut self) -> Parsed<Vec<Statement<'a>>> {
        let mut body = Vec::new();
        loop {
            self.skip_separators();
            match self.peek() {
                None => return Ok(body),
                Some(Name(word)) if BLOCK_ENDS.contains(&word) => return Ok(body),
                Some(Name(word)) if HARMLESS.contains(&word) && self.ahead(1) != Some(Symbol("=")) => {
                    self.skip_statement();
                }
                Some(_) => body.push(Statement { line: self.line(), action: self.nested(Self::action)? }),
            }
        }
    }

    fn action(&mut self) -> Parsed<Action<'a>> {
        match (self.peek(), self.ahead(1)) {
            (Some(Name("if")), _) => self.conditional(),
            (Some(Name("for")), _) => self.for_loop(),
            (Some(Name("return")), _) => {
                self.position += 1;
                Ok(Action::Return)
            }
            (Some(Name(word)), next)
                if UNSUPPORTED.contains(&word) && !matches!(next, Some(Symbol("=" | "."))) =>
            {
                Err(Problem::unsupported(self.line(), format!("a `{word}` statement")))
            }
            _ => {
                let action = self.assignment()?;
                if self.at_statement_end() { Ok(action) } else { Err(self.unexpected()) }
            }
        }
    }

    fn conditional(&mut self) -> Parsed<Action<'a>> {
        let line = self.line();
        self.position += 1;
        let mut branches = vec![(self.expression()?, self.block()?)];
        while self.eat(Name("elseif")) {
            branches.push((self.expression()?, self.block()?));
        }
        if self.eat(Name("else")) {
            branches.push((Expression::Number(1.0), self.block()?));
        }
        self.close("if", line).map(|()| Action::If(branches))
    }

    fn for_loop(&mut self) -> Parsed<Action<'a>> {
        let line = self.line();
        self.position += 1;
        let Some(Name(variable)) = self.peek() else { return Err(self.unexpected()) };
        self.position += 1;
        self.expect("=")?;
        let action = Action::For(variable, self.expression()?, self.block()?);
        self.close("for", line).map(|()| action)
    }

    fn close(&mut self, keyword: &str, line: usize) -> Parsed<()> {
        if self.eat(Name("end")) || self.eat(Name(&format!("end{keyword}"))) {
            return Ok(());
        }
        Err(Problem::mistake(line, format!("this `{keyword}` has no `end`")))
    }

    fn assignment(&mut self) -> Parsed<Action<'a>> {
        let left = self.expression()?;
        if !self.eat(Symbol("=")) {
            return Ok(Action::Call(left));
        }
        let line = self.line();
        let unsupported = || Problem::unsupported(line, "an assignment of this form");
        match left {
            Expression::Reference(target) => Ok(Action::Assign(*target, self.expression()?)),
            Expression::Matrix(rows) => {
                let names = rows.into_iter().flat_map(|(_, row)| row).map(|target| match target {
                    Expression::Reference(target) if target.arguments.is_none() => Ok(target.path),
                    _ => Err(unsupported()),
                });
                Ok(Action::AssignSeveral(names.collect::<Parsed<_>>()?, self.expression()?))
            }
            _ => Err(unsupported()),
        }
    }

    fn expression(&mut self) -> Parsed<Expression<'a>> {
        // Nearly all of a case file is lone numbers.
        if let (Some(Number(number)), Some(Symbol("," | ";"))) = (self.peek(), self.ahead(1)) {
            self.position += 1;
            return Ok(Expression::Number(number));
        }
        self.nested(|parser| parser.level(0))
    }

    fn level(&mut self, level: usize) -> Parsed<Expression<'a>> {
        let Some(operators) = LEVELS.get(level) else { return self.signed(Self::power) };
        let first = self.level(level + 1)?;
        self.chain(first, operators, |parser| parser.level(level + 1))
    }

    fn chain(
        &mut self,
        first: Expression<'a>,
        operators: &[&str],
        operand: impl Fn(&mut Self) -> Parsed<Expression<'a>>,
    ) -> Parsed<Expression<'a>> {
        let mut rest = Vec::new();
        while let Some(operator) = self.eat_any(operators) {
            rest.push((operator, operand(self)?));
        }
        Ok(if rest.is_empty() { first } else { Expression::Chain(Box::new(first), rest) })
    }

    fn signed(&mut self, operand: fn(&mut Self) -> Parsed<Expression<'a>>) -> Parsed<Expression<'a>> {
        let Some(sign) = self.eat_any(&["-", "+", "~", "!"]) else { return operand(self) };
        // `~` alone stands for an output that is not kept.
        if sign == "~" && matches!(self.peek(), Some(Symbol("," | "]"))) {
            let unused = Reference { path: sign.to_owned(), arguments: None, is_nested: false };
            return Ok(Expression::Reference(Box::new(unused)));
        }
        Ok(match (sign, self.nested(|parser| parser.signed(operand))?) {
            ("-", Expression::Number(number)) => Expression::Number(-number),
            (_, inner) => Expression::Unary(sign, Box::new(inner)),
        })
    }

    fn power(&mut self) -> Parsed<Expression<'a>> {
        let first = self.transposed()?;
        self.chain(first, &["^", ".^"], |parser| parser.signed(Self::primary))
    }

    fn transposed(&mut self) -> Parsed<Expression<'a>> {
        let value = self.primary()?;
        Ok(if self.eat(Symbol("'")) { Expression::Unary("'", Box::new(value)) } else { value })
    }

    fn primary(&mut self) -> Parsed<Expression<'a>> {
        let token = match self.peek() {
            Some(Symbol("{")) => {
                self.skip_group();
                return Ok(Expression::Cells);
            }
            Some(Symbol("@")) => return Err(Problem::unsupported(self.line(), "a function handle")),
            Some(token @ (Number(_) | Text(_) | Name(_) | Symbol("(" | "["))) => token,
            _ => return Err(self.unexpected()),
        };
        self.position += 1;
        match token {
            Number(number) => Ok(Expression::Number(number)),
            Text(text) => Ok(Expression::Text(text)),
            Name("end") => Ok(Expression::End),
            Name(name) => self.reference(name),
            Symbol("[") => self.matrix(),
            Symbol(_) => self.expression().and_then(|inner| self.expect(")").map(|()| inner)),
        }
    }

    fn reference(&mut self, name: &str) -> Parsed<Expression<'a>> {
        let mut path = name.to_owned();
        while let (Some(Symbol(".")), Some(Name(field))) = (self.peek(), self.ahead(1)) {
            path.extend([".", field]);
            self.position += 2;
        }
        let arguments = if self.eat(Symbol("(")) { Some(self.arguments()?) } else { None };
        let mut is_nested = false;
        while self.eat(Symbol(".")) || matches!(self.peek(), Some(Symbol("(" | "{"))) {
            self.skip_group();
            is_nested = true;
        }
        Ok(Expression::Reference(Box::new(Reference { path, arguments, is_nested })))
    }

    fn arguments(&mut self) -> Parsed<Vec<Expression<'a>>> {
        let mut arguments = Vec::new();
        while !self.eat(Symbol(")")) {
            if !arguments.is_empty() {
                self.expect(",")?;
            }
            arguments.push(if self.eat(Symbol(":")) { Expression::All } else { self.expression()? });
        }
        Ok(arguments)
    }

    fn matrix(&mut self) -> Parsed<Expression<'a>> {
        let mut rows = Vec::new();
        loop {
            self.skip_separators();
            if self.eat(Symbol("]")) {
                return Ok(Expression::Matrix(rows));
            }
            let (line, mut row) = (self.line(), Vec::new());
            while !matches!(self.peek(), Some(Symbol(";" | "]"))) {
                row.push(self.expression()?);
                if !matches!(self.peek(), Some(Symbol(";" | "]"))) {
                    self.expect(",")?;
                }
            }
            rows.push((line, row));
        }
    }
}
