//! Does what the C actions of a scanner have been read to do. No C runs.

use super::{Language, Lexeme, Payload, Span, TokenKind};

/// This many matches in a row that get no further are taken for an endless loop.
const MAX_STALLS: usize = 1000;

/// A change of start condition.
#[derive(Clone, Copy, Debug)]
pub enum Switch {
    /// `BEGIN`.
    Begin(u32),
    /// `yy_push_state`.
    Push(u32),
    /// `yy_pop_state`.
    Pop,
}

/// An action that does more than return a token.
#[derive(Clone, Copy, Debug)]
pub struct CAction {
    /// The kind that its matches have from the DFA. For an `<<EOF>>` rule, the number of a start condition.
    pub number: u16,
    /// The kind that they get.
    pub kind: TokenKind,
    /// In order.
    pub switches: &'static [Switch],
    /// For `yyless`: at most so many bytes are kept, after so many are taken off the end.
    pub keep: (usize, usize),
    /// It reads on through this text, to skip a comment.
    pub skips_through: &'static str,
    /// `yymore`.
    pub joins_next: bool,
}

/// All that is known of a scanner's actions.
pub struct CActions {
    /// In the order of their numbers.
    pub actions: &'static [CAction],
    /// The `<<EOF>>` rules.
    pub at_end: &'static [CAction],
    /// The kind that stands for `return yytext[0]`.
    pub first_character: TokenKind,
    /// The token for each such character.
    pub characters: [u16; 256],
    /// The kind for what no rule matches.
    pub unmatched: TokenKind,
}

/// A scanner at work.
pub struct CScanning<'input> {
    language: &'static Language,
    actions: &'static CActions,
    text: &'input str,
    /// The present start condition, on top of those that were pushed.
    conditions: Vec<u32>,
    /// Where the next match begins, after `yymore`.
    joined: Option<u32>,
    /// The furthest end of a match, and the actions since that got no further.
    progress: (usize, usize),
    /// The start conditions in which the input has ended.
    ended: Vec<u32>,
}

impl<'input> CScanning<'input> {
    /// At the start of a text.
    pub fn new(language: &'static Language, actions: &'static CActions, text: &'input str) -> Self {
        let (joined, progress, ended) = Default::default();
        CScanning { language, actions, text, conditions: vec![0], joined, progress, ended }
    }

    /// The token for a match. `steer` gets the place and the start condition with which to go on, if they change.
    #[inline(always)]
    pub fn token(
        &mut self,
        mut found: Lexeme,
        payload: &mut Payload<()>,
        steer: impl FnOnce(usize, u32),
    ) -> Lexeme {
        let Lexeme { kind, span } = found;
        let is_plain: bool =
            kind.0.wrapping_sub(1) < self.language.invalid.0 - 1 || kind == self.actions.first_character;
        if !is_plain || self.joined.is_some() {
            found = self.act(found, payload);
            if kind > self.actions.first_character {
                steer(found.span.end(), self.condition());
            }
        }
        let bytes: &[u8] = self.text.as_bytes();
        let character =
            TokenKind(self.actions.characters[usize::from(*bytes.get(found.span.start()).unwrap_or(&0))]);
        found.kind = if found.kind == self.actions.first_character { character } else { found.kind };
        // Patterns match bytes, but a leaf has whole characters. Each goes to the match with its first byte.
        if !self.text.is_char_boundary(span.start())
            || !self.text.is_char_boundary(span.end())
            || found.span != span
        {
            let whole = |at: usize| {
                (at..bytes.len()).find(|&at| self.text.is_char_boundary(at)).unwrap_or(bytes.len())
            };
            found.span = Span::new(whole(found.span.start()), whole(found.span.end()));
        }
        found
    }

    fn condition(&self) -> u32 {
        self.conditions.last().copied().unwrap_or(0)
    }

    #[inline(never)]
    fn act(&mut self, Lexeme { kind, mut span }: Lexeme, payload: &mut Payload<()>) -> Lexeme {
        let CActions { actions, at_end, unmatched, .. } = self.actions;
        let joined: Option<u32> = self.joined.take();
        let action: Option<&CAction> = if kind == TokenKind::END {
            // If an `<<EOF>>` rule changes the start condition, that condition's rule runs next.
            let condition: u32 = self.condition();
            let is_new: bool = !self.ended.contains(&condition);
            self.ended.push(condition);
            at_end.iter().find(|rule| is_new && u32::from(rule.number) == condition)
        } else if kind == self.language.invalid {
            return Lexeme { kind: *unmatched, span };
        } else {
            span.start = joined.unwrap_or(span.start);
            actions.binary_search_by_key(&kind.0, |action| action.number).ok().map(|at| &actions[at])
        };
        let Some(&CAction { kind, switches, keep: (most, given_back), skips_through, joins_next, .. }) =
            action
        else {
            return Lexeme { kind, span };
        };
        let mut end: usize = span.start() + span.len().saturating_sub(given_back).min(most);
        if !skips_through.is_empty() {
            let (rest, closer): (&[u8], &[u8]) = (&self.text.as_bytes()[end..], skips_through.as_bytes());
            end += rest
                .windows(closer.len())
                .position(|part| part == closer)
                .map_or(rest.len(), |at| at + closer.len());
        }
        for &switch in switches {
            if !matches!(switch, Switch::Push(_)) {
                self.conditions.pop();
            }
            match switch {
                Switch::Begin(condition) | Switch::Push(condition) => self.conditions.push(condition),
                Switch::Pop if self.conditions.is_empty() => self.conditions.push(0),
                Switch::Pop => {}
            }
        }
        self.joined = Some(span.start).filter(|_| joins_next);
        let (furthest, stalls): (usize, usize) = self.progress;
        self.progress = if end > furthest { (end, 0) } else { (furthest, stalls + 1) };
        if stalls > MAX_STALLS {
            *payload = Payload::Failure("the scanner keeps matching here, and consumes nothing".to_owned());
            return Lexeme { kind: self.language.invalid, span: Span::new(span.start(), end) };
        }
        Lexeme { kind, span: Span::new(span.start(), end) }
    }
}
