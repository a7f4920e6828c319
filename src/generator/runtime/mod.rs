//! What every generated scanner and parser stands on. It needs no crate.

mod fast_lane;

pub use self::fast_lane::*;
pub use crate::source::Span;

/// A kind of token. The generated module `token` has a constant for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TokenKind(pub u16);

impl TokenKind {
    /// The end of the input.
    pub const END: TokenKind = TokenKind(0);
}

/// What the grammar files say about a kind of token.
#[derive(Clone, Copy, Debug)]
pub struct TokenInfo {
    /// Its name in the files.
    pub name: &'static str,
    /// Its text, if it has only one.
    pub spelling: Option<&'static str>,
    /// What a message calls it.
    pub description: &'static str,
    /// Whether the grammar knows it. A token that only the scanner knows is always an error.
    pub in_grammar: bool,
}

/// A token in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexeme {
    /// Which token it is.
    pub kind: TokenKind,
    /// Where it is.
    pub span: Span,
}

impl Lexeme {
    /// Where it is, as grmtools spells the question.
    #[inline]
    pub fn span(&self) -> Span {
        self.span
    }
}

/// `$n` in an action, where the nth symbol is a token. It is always `Ok`; the type is grmtools'.
pub type Matched = Result<Lexeme, Lexeme>;

/// `$lexer` in an action.
#[derive(Clone, Copy, Debug)]
pub struct Input<'input>(pub &'input str);

impl<'input> Input<'input> {
    /// The text of a span.
    #[inline]
    pub fn span_str(&self, span: Span) -> &'input str {
        span.of(self.0)
    }

    /// The line and column, from 1, of each end of a span.
    pub fn line_col(&self, span: Span) -> ((usize, usize), (usize, usize)) {
        let position = |offset: usize| -> (usize, usize) {
            let before: &str = &self.0[..offset];
            let line_start: usize = before.rfind('\n').map_or(0, |newline| newline + 1);
            (before.matches('\n').count() + 1, before[line_start..].chars().count() + 1)
        };
        (position(span.start()), position(span.end()))
    }
}

/// The result of a parse, with its measurements.
#[derive(Clone, Debug)]
pub struct Parsed<T> {
    /// The value of the start rule.
    pub value: T,
    /// How many tokens the text has.
    pub tokens: usize,
    /// The parser's stack was never higher than this, so nothing in the text is nested deeper.
    pub depth: usize,
}

impl<T> Parsed<T> {
    /// The same measurements, for a parse whose real result was built through its parameter.
    pub fn with<U>(self, value: U) -> Parsed<U> {
        Parsed { value, tokens: self.tokens, depth: self.depth }
    }
}

/// The first place where a text stops being the start of a valid one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// The offending token.
    pub span: Span,
    /// Its line, from 1.
    pub line: usize,
    /// Its column, in characters from 1.
    pub column: usize,
    /// Its text in backticks, or "end of input".
    pub found: String,
    /// Every token that could stand there.
    pub expected: Vec<&'static str>,
}

impl SyntaxError {
    /// Spans are 32 bits wide, so a text of 4 GiB or more is refused.
    pub fn check_length(text: &str) -> Result<(), SyntaxError> {
        if text.len() < u32::MAX as usize {
            return Ok(());
        }
        let found: String = "text of 4 GiB or more".to_owned();
        Err(SyntaxError { span: Span::default(), line: 1, column: 1, found, expected: Vec::new() })
    }

    /// Parses again, slowly, to find the first error and the tokens that were possible there.
    #[cold]
    pub fn find(
        text: &str,
        tables: Tables<'_>,
        tokens: &[TokenInfo],
        mut next: impl FnMut() -> Lexeme,
    ) -> Self {
        let mut stack: Vec<u32> = vec![0];
        let mut lexeme: Lexeme = next();
        while tables.feed(&mut stack, lexeme.kind.0.into(), |_| ()) == Step::Shifted {
            lexeme = next();
        }
        let ((line, column), _) = Input(text).line_col(lexeme.span);
        let found: String = match lexeme.kind {
            TokenKind::END => tokens[0].description.to_owned(),
            _ => format!("`{}`", lexeme.span.of(text).replace('\n', "\\n")),
        };
        let expected = tables.expected(&stack).map(|token| tokens[token].description).collect();
        SyntaxError { span: lexeme.span, line, column, found, expected }
    }
}

impl std::fmt::Display for SyntaxError {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}:{}: unexpected {}", self.line, self.column, self.found)?;
        match self.expected.as_slice() {
            [] => Ok(()),
            [only] => write!(out, "; expected {only}"),
            [rest @ .., last] => write!(out, "; expected {} or {last}", rest.join(", ")),
        }
    }
}

impl std::error::Error for SyntaxError {}

/// The action that ends a successful parse.
pub const ACCEPT: i32 = i32::MIN;

/// Dense LR tables, a row for each state.
#[derive(Clone, Copy, Debug)]
pub struct Tables<'a> {
    /// The length of a row of `actions`.
    pub tokens: usize,
    /// The length of a row of `gotos`.
    pub rules: usize,
    /// 0 is an error, `n` shifts to state n, `-n` reduces by production n, or `ACCEPT`.
    pub actions: &'a [i32],
    /// The state after a rule.
    pub gotos: &'a [u32],
    /// The rule and the length of each production.
    pub productions: &'a [(u32, u32)],
}

/// What one more token does to a parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// The parse goes on.
    Shifted,
    /// The text is complete.
    Accepted,
    /// The token cannot stand here.
    Rejected,
}

impl Tables<'_> {
    /// Gives a token to a stack of states, and reports each reduction that is tried on the way.
    /// A rejected token leaves the stack as it was.
    pub fn feed(&self, stack: &mut Vec<u32>, token: usize, reduced: impl FnMut(usize)) -> Step {
        let mut trial: Trial<'_> = Trial::on(stack);
        let step: Step = self.advance(&mut trial, token, reduced);
        if step == Step::Shifted {
            let (kept, pushed) = (trial.kept.len(), trial.pushed);
            stack.truncate(kept);
            stack.extend(pushed);
        }
        step
    }

    /// The tokens that the stack would not reject.
    pub fn expected<'s>(&'s self, stack: &'s [u32]) -> impl Iterator<Item = usize> + 's {
        (0..self.tokens)
            .filter(move |&token| self.advance(&mut Trial::on(stack), token, |_| ()) != Step::Rejected)
    }

    /// Like `feed`, but a rejected token may leave reductions behind.
    pub fn advance(&self, trial: &mut Trial<'_>, token: usize, mut reduced: impl FnMut(usize)) -> Step {
        // Settled conflicts can leave a table that reduces for ever. That counts as a rejection.
        let patience: usize = (2 * self.actions.len() / self.tokens + 1000) + trial.pushed.len();
        let mut idle: usize = 0;
        while idle < patience {
            match self.actions[trial.top() * self.tokens + token] {
                0 => break,
                ACCEPT => return Step::Accepted,
                state @ 1.. => {
                    trial.pushed.push(state as u32);
                    return Step::Shifted;
                }
                action => {
                    let before: usize = trial.kept.len();
                    self.reduce(trial, action.unsigned_abs() as usize);
                    reduced(action.unsigned_abs() as usize);
                    idle = if trial.kept.len() < before { 0 } else { idle + 1 };
                }
            }
        }
        Step::Rejected
    }

    /// Replaces the symbols of a production by its rule.
    pub fn reduce(&self, trial: &mut Trial<'_>, production: usize) {
        let (rule, length) = self.productions[production];
        let from_kept: usize = (length as usize).saturating_sub(trial.pushed.len());
        trial.kept = &trial.kept[..trial.kept.len() - from_kept];
        trial.pushed.truncate(trial.pushed.len().saturating_sub(length as usize));
        trial.pushed.push(self.gotos[trial.top() * self.rules + rule as usize]);
    }
}

/// A stack of states that grows out of another without copying or changing it.
#[derive(Clone, Debug)]
pub struct Trial<'a> {
    /// What is left of the original.
    pub kept: &'a [u32],
    /// The states on top of that.
    pub pushed: Vec<u32>,
}

impl<'a> Trial<'a> {
    /// A trial that starts as `stack`.
    pub fn on(stack: &'a [u32]) -> Trial<'a> {
        Trial { kept: stack, pushed: Vec::new() }
    }

    /// The state on top.
    pub fn top(&self) -> usize {
        self.pushed.last().or(self.kept.last()).map_or(0, |&state| state as usize)
    }
}

/// A state on the fast parser's stack, with the text of the symbol that led to it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Frame {
    /// The state.
    pub state: u32,
    /// The symbol's text.
    pub span: Span,
}

/// Makes room on the fast parser's stack.
#[cold]
pub fn grown(mut frames: Vec<Frame>) -> Vec<Frame> {
    frames.resize(frames.len() * 2, Frame::default());
    frames
}

/// Takes the value that an earlier reduction left.
#[inline(always)]
pub fn pop<T>(values: &mut Vec<T>) -> T {
    values.pop().expect("every rule on the stack has a value")
}
