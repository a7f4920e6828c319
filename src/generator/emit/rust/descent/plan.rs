//! From the LR states to the steps of each function.
//!
//! The planner runs the LR parser without any input. It keeps the states that a function would have pushed, tries
//! each move of the topmost, and writes it down as a step. So the steps are the table's moves, whatever settled
//! them. A reduction goes back to an earlier state and on by a goto. Each such goto is a `Corner` of that earlier
//! state, and is planned once however many reductions lead to it.

use index_vec::{IndexVec, define_index_type};

use super::calls::{Call, Calls, Interface, Move};
use crate::generator::emit::rust::actions::reports;
use crate::generator::emit::rust::syntax::{Syntax, sole_reduction};
use crate::generator::lr::{Action, Item, START, StateId};
use crate::generator::model::grammar::{ProductionId, RuleId, Symbol, TokenId};
use crate::generator::model::sets::TokenSet;

/// With more steps, rustc would take too long, and the grammar is left to the table loop.
const MAX_STEPS: usize = 2500;
/// An action is compiled into each step that runs it, and this many bytes of it count as one more.
const BYTES_PER_STEP: usize = 60;

define_index_type! { pub struct FunctionId = u32; }

pub struct Plan {
    pub functions: IndexVec<FunctionId, Function>,
    pub is_lazy: bool,
}

pub struct Function {
    /// The state in which it begins. It is the same to the function if a caller has another.
    pub state: StateId,
    /// `None` for the function with which a parse begins.
    pub interface: Option<Interface>,
    /// Whether some caller wants only a part of `Interface::further`, so that each must say which.
    pub takes_continuations: bool,
    pub body: Choice,
}

/// What a function does in one state. On a token that no arm has, it stops.
#[derive(Default, PartialEq)]
pub struct Choice {
    pub lookahead: Lookahead,
    pub arms: Vec<Arm>,
    pub corners: Vec<Corner>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Lookahead {
    /// The state reads it, if that has not been done.
    Needed,
    /// The state has one reduction. It checks the look-ahead only if that has been read.
    IfRead,
    /// The state does not look.
    #[default]
    Ignored,
}

#[derive(PartialEq)]
pub struct Arm {
    pub tokens: TokenSet,
    pub step: Step,
}

#[derive(PartialEq)]
pub enum Step {
    /// With several tokens, `twins` has the production that each belongs to, and `then` names the first of those.
    Shift {
        twins: Vec<(TokenId, ProductionId)>,
        bracket: Bracket,
        then: Choice,
    },
    Reduce(ProductionId),
    /// Parses a rule, and goes on at its corner.
    Call {
        function: FunctionId,
        rule: RuleId,
        continues: TokenSet,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Bracket {
    None,
    /// With the token that closes it.
    Opening(TokenId),
    Closing,
}

/// What follows when a rule has been parsed from the state that has this corner.
#[derive(PartialEq)]
pub struct Corner {
    pub rule: RuleId,
    pub then: Choice,
}

impl Plan {
    /// `None` if the functions would be too large. `brackets` is `Guide::brackets`, or empty if they do not matter.
    pub fn new(syntax: &Syntax<'_>, is_lazy: bool, brackets: &[i32]) -> Option<Plan> {
        let calls = Calls::new(syntax, is_lazy);
        let mut planner =
            Planner { syntax, calls, brackets, functions: IndexVec::new(), stack: Vec::new(), steps: 0 };
        // With several start symbols, the parse begins as if a token had chosen one.
        if syntax.starts().len() == 1 {
            planner.add_function(START, None);
        } else {
            for &(symbol, state) in &syntax.lr.automaton.states[START].transitions {
                if symbol.token().is_some() {
                    planner.add_function(state, None);
                }
            }
        }
        let mut id = FunctionId::new(0);
        while id < planner.functions.next_idx() {
            planner.functions[id].body = planner.body(id)?;
            id += 1;
        }
        Some(Plan { functions: planner.functions, is_lazy })
    }
}

/// A state that the function has pushed.
struct Level {
    state: StateId,
    /// The gotos from it that steps have asked for.
    wanted: Vec<Goto>,
}

#[derive(Clone, PartialEq)]
struct Goto {
    rule: RuleId,
    /// The tokens that cannot come next, as a call has already taken them.
    taken: TokenSet,
}

struct Planner<'a> {
    syntax: &'a Syntax<'a>,
    calls: Calls<'a>,
    brackets: &'a [i32],
    functions: IndexVec<FunctionId, Function>,
    stack: Vec<Level>,
    steps: usize,
}

impl Planner<'_> {
    fn add_function(&mut self, state: StateId, interface: Option<Interface>) -> FunctionId {
        self.functions.push(Function {
            state,
            interface,
            takes_continuations: false,
            body: Choice::default(),
        })
    }

    fn body(&mut self, id: FunctionId) -> Option<Choice> {
        let (state, interface) = (self.functions[id].state, self.functions[id].interface.clone());
        let moves: Vec<Move> =
            interface.as_ref().map_or_else(|| self.calls.moves(state), |own| own.first.clone());
        self.choice(state, &moves, interface.as_ref())
    }

    /// Plans some moves of a state, and all that follows them. `own` is given for a function's first state.
    fn choice(&mut self, state: StateId, moves: &[Move], own: Option<&Interface>) -> Option<Choice> {
        // Only a call can nest without end. The first state is exempt, as it has only some of its moves.
        if moves.is_empty() || self.stack.iter().skip(1).any(|level| level.state == state) {
            return Some(Choice::default());
        }
        self.steps += 1;
        if self.steps > MAX_STEPS {
            return None;
        }
        self.stack.push(Level { state, wanted: Vec::new() });
        let arms: Vec<Arm> = self.arms(state, moves, own.map(|own| own.rule))?;
        let corners: Vec<Corner> = self.corners(state, own)?;
        self.stack.pop();
        let lookahead = if self.calls.reads(state) { Lookahead::Needed } else { Lookahead::IfRead };
        Some(Choice { lookahead, arms, corners })
    }

    fn arms(&mut self, state: StateId, moves: &[Move], within: Option<RuleId>) -> Option<Vec<Arm>> {
        let mut arms: Vec<Arm> = Vec::new();
        let mut called: Vec<(RuleId, Vec<Move>)> = Vec::new();
        let mut reduced: Vec<(ProductionId, Vec<Move>)> = Vec::new();
        for &one in moves {
            if let Some(rule) = self.calls.callee(state, one, within) {
                add_to_group(&mut called, rule, one);
            } else if let Action::Reduce(id) = one.action {
                add_to_group(&mut reduced, id, one);
            } else if let Action::Shift(target) = one.action {
                self.shift(&mut arms, one.token, target)?;
            }
        }
        for (rule, first) in called {
            let tokens: TokenSet = tokens_of(&first);
            let call: Call = self.calls.call(state, rule, first);
            arms.push(Arm { tokens, step: self.call(state, call) });
        }
        for (id, moves) in reduced {
            if self.can_reduce(id, 0) {
                arms.push(Arm { tokens: tokens_of(&moves), step: self.reduce(id, 0) });
            }
        }
        Some(arms)
    }

    /// Adds the arm for a shift, or adds the token to an arm that is its twin.
    fn shift(&mut self, arms: &mut Vec<Arm>, token: TokenId, target: StateId) -> Option<()> {
        let Syntax { grammar, lr, .. } = *self.syntax;
        if Some(token) == grammar.error_token {
            return Some(());
        }
        let mut then: Choice = match sole_reduction(grammar, lr, target) {
            // The table loop shifts and reduces in one move here, so it cannot take over in between.
            Some(id) if self.syntax.shifted_by[id].is_some() => {
                if !self.can_reduce(id, 1) {
                    return Some(());
                }
                let only = Arm { tokens: TokenSet::default(), step: self.reduce(id, 1) };
                Choice { arms: vec![only], ..Choice::default() }
            }
            _ => self.choice(target, &self.calls.moves(target), None)?,
        };
        let bracket: Bracket = match self.brackets.get(target.index()) {
            None | Some(0) => Bracket::None,
            Some(&closer @ 1..) => Bracket::Opening(TokenId::new(closer as usize)),
            Some(_) => Bracket::Closing,
        };
        let mut twins: Vec<(TokenId, ProductionId)> = Vec::new();
        if let [item] = lr.automaton.states[target].kernel[..]
            && grammar.tokens[token].value_type.is_none()
            && bracket == Bracket::None
        {
            if self.join_twin(arms, token, item, &mut then) {
                return Some(());
            }
            twins.push((token, item.production));
        }
        arms.push(Arm { tokens: TokenSet::of_sorted([token]), step: Step::Shift { twins, bracket, then } });
        Some(())
    }

    /// `a '+' b` and `a '-' b` differ only in a token and an action. They share one arm, which saves the
    /// processor a guess at the operator.
    fn join_twin(&self, arms: &mut [Arm], token: TokenId, item: Item, then: &mut Choice) -> bool {
        for arm in arms {
            let Step::Shift { twins, then: theirs, .. } = &mut arm.step else { continue };
            let Some(&(_, first)) = twins.first() else { continue };
            if !self.differ_in_one_token(first, item) {
                continue;
            }
            // An action that is also run for another reason could not tell which of them it is for.
            if then.reductions(item.production) == 1
                && theirs.reductions(first) == 1
                && then.reductions(first) == 0
            {
                then.rename(item.production, first);
                if then == theirs {
                    twins.push((token, item.production));
                    arm.tokens.insert(token);
                    return true;
                }
                then.rename(first, item.production);
            }
        }
        false
    }

    /// Whether a production is that of an item, but for the token before the dot.
    fn differ_in_one_token(&self, id: ProductionId, item: Item) -> bool {
        let [ours, theirs] = [id, item.production].map(|id| &self.syntax.grammar.productions[id]);
        let dot = item.dot as usize;
        ours.rule == theirs.rule
            && ours.symbols.len() == theirs.symbols.len()
            && ours.symbols[..dot - 1] == theirs.symbols[..dot - 1]
            && ours.symbols[dot..] == theirs.symbols[dot..]
            && matches!(ours.symbols[dot - 1], Symbol::Token(_))
    }

    /// Whether the function has all the symbols of a production, with `shifted` more than are on `stack`.
    fn can_reduce(&self, id: ProductionId, shifted: usize) -> bool {
        let production = &self.syntax.grammar.productions[id];
        self.syntax.visible_symbols(production).len() < self.stack.len() + shifted
            && !self.syntax.chooses_start(id)
            && !self.syntax.mentions(id, "yyclearin")
            && !reports(self.syntax, id)
    }

    fn reduce(&mut self, id: ProductionId, shifted: usize) -> Step {
        let production = &self.syntax.grammar.productions[id];
        self.steps += self.syntax.action_texts(id).concat().len() / BYTES_PER_STEP;
        let below: usize = self.stack.len() + shifted - production.symbols.len() - 1;
        self.stack[below].want(Goto { rule: production.rule, taken: TokenSet::default() });
        Step::Reduce(id)
    }

    fn call(&mut self, state: StateId, Call { interface, continues }: Call) -> Step {
        let (rule, is_partial) = (interface.rule, continues.len() < interface.further.len());
        let known = self.functions.position(|function| function.interface.as_ref() == Some(&interface));
        let function: FunctionId = known.unwrap_or_else(|| self.add_function(state, Some(interface)));
        self.functions[function].takes_continuations |= is_partial;
        self.top().want(Goto { rule, taken: continues.clone() });
        Step::Call { function, rule, continues }
    }

    /// Plans each goto that is wanted. That can ask for more of them, or for more moves of one.
    fn corners(&mut self, state: StateId, own: Option<&Interface>) -> Option<Vec<Corner>> {
        let mut corners: Vec<Corner> = Vec::new();
        let mut planned: Vec<Goto> = Vec::new();
        while let Some(goto) = self.top().wanted.iter().find(|goto| !planned.contains(goto)).cloned() {
            let after: StateId = self.syntax.lr.table.goto(state, goto.rule);
            let mut moves: Vec<Move> = match own {
                Some(own) if own.rule == goto.rule => own.further.clone(),
                _ => self.calls.moves(after),
            };
            moves.retain(|one| !goto.taken.contains(one.token));
            let then: Choice = self.choice(after, &moves, None)?;
            corners.retain(|corner| corner.rule != goto.rule);
            corners.push(Corner { rule: goto.rule, then });
            planned.push(goto);
        }
        Some(corners)
    }

    fn top(&mut self) -> &mut Level {
        self.stack.last_mut().expect("a state is being planned")
    }
}

impl Level {
    fn want(&mut self, goto: Goto) {
        match self.wanted.iter_mut().find(|known| known.rule == goto.rule) {
            Some(known) => known.taken.restrict(&goto.taken),
            None => self.wanted.push(goto),
        }
    }
}

impl Choice {
    /// How many steps reduce by a production.
    fn reductions(&self, id: ProductionId) -> usize {
        let in_arm = |arm: &Arm| match &arm.step {
            Step::Shift { then, .. } => then.reductions(id),
            step => usize::from(*step == Step::Reduce(id)),
        };
        let in_corners: usize = self.corners.iter().map(|corner| corner.then.reductions(id)).sum();
        in_corners + self.arms.iter().map(in_arm).sum::<usize>()
    }

    fn rename(&mut self, old: ProductionId, new: ProductionId) {
        for arm in &mut self.arms {
            match &mut arm.step {
                Step::Shift { then, .. } => then.rename(old, new),
                Step::Reduce(id) if *id == old => *id = new,
                _ => {}
            }
        }
        for corner in &mut self.corners {
            corner.then.rename(old, new);
        }
    }
}

fn add_to_group<Key: PartialEq>(groups: &mut Vec<(Key, Vec<Move>)>, key: Key, one: Move) {
    match groups.iter_mut().find(|(known, _)| *known == key) {
        Some((_, moves)) => moves.push(one),
        None => groups.push((key, vec![one])),
    }
}

fn tokens_of(moves: &[Move]) -> TokenSet {
    TokenSet::of_sorted(moves.iter().map(|one| one.token))
}
