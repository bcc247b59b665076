//! The tree of a parsed file.

pub(super) struct File<'a> {
    pub outputs: Vec<String>,
    pub body: Vec<Statement<'a>>,
}

pub(super) struct Statement<'a> {
    pub line: usize,
    pub action: Action<'a>,
}

pub(super) enum Action<'a> {
    Assign(Reference<'a>, Expression<'a>),
    /// `[a, b] = f`.
    AssignSeveral(Vec<String>, Expression<'a>),
    /// An expression whose value is not kept.
    Call(Expression<'a>),
    /// Conditions in order, each with its body.
    If(Vec<(Expression<'a>, Vec<Statement<'a>>)>),
    For(&'a str, Expression<'a>, Vec<Statement<'a>>),
    Return,
}

/// A variable, a field or a function, with what follows it.
pub(super) struct Reference<'a> {
    /// Names joined by dots, such as `mpc.bus`.
    pub path: String,
    pub arguments: Option<Vec<Expression<'a>>>,
    /// Whether more follows: braces, a second index, or a computed field.
    pub is_nested: bool,
}

pub(super) enum Expression<'a> {
    Number(f64),
    Text(&'a str),
    Reference(Box<Reference<'a>>),
    /// Rows between square brackets, each with its line.
    Matrix(Vec<(usize, Vec<Expression<'a>>)>),
    Unary(&'a str, Box<Expression<'a>>),
    /// Operators of one precedence, applied from the left.
    Chain(Box<Expression<'a>>, Vec<(&'a str, Expression<'a>)>),
    /// A lone `:` as an index.
    All,
    /// `end` in an index.
    End,
    /// A cell array, which holds nothing that a DC model uses.
    Cells,
}
