//! A function as the analyses see it: blocks of statements, each with the variables that it reads and writes.
//!
//! The variables are the scalars that the function names. Those that other code can reach are *exposed*: the
//! globals, and the locals whose address is taken. A call, or a load or store through a pointer, may touch any of
//! them. So `*p = 1` *may* write `x`, where `x = 1` surely does, and each analysis takes the safe view of that.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, define_index_type};
use rustc_hash::FxHashMap;

use crate::source::sorting::{sort_by_key, sort_distinct};
use crate::tac::graph::{Block, BlockId, ENTRY, Exit, Graph};
use crate::tac::text::{Names, Notation};
use crate::tac::{Address, Builtin, Callee, Op, Operand, Variable, Width};

define_index_type! { pub struct VariableId = u32; }

pub type Set = FixedBitSet;
pub type Sets = IndexVec<BlockId, Set>;

#[derive(Default)]
pub struct Statement {
    pub text: String,
    pub reads: Vec<VariableId>,
    pub writes: Option<VariableId>,
    /// What it may read and write besides, by way of memory.
    pub may_read: Vec<VariableId>,
    pub may_write: Vec<VariableId>,
    /// Its right side, if that only computes from `reads`.
    pub expression: Option<String>,
}

pub struct Flow<'a> {
    pub graph: &'a Graph,
    /// The variables, in the order of their names.
    pub names: IndexVec<VariableId, String>,
    pub exposed: Vec<VariableId>,
    pub blocks: IndexVec<BlockId, Vec<Statement>>,
}

impl<'a> Flow<'a> {
    /// The graph must be sorted, with its locals compacted.
    pub fn new(names: &Names<'_>, graph: &'a Graph) -> Flow<'a> {
        let reader = Reader::new(names, graph);
        let blocks = graph.blocks.iter_enumerated().map(|(id, block)| reader.block(id, block)).collect();
        Flow { graph, names: reader.names, exposed: reader.exposed, blocks }
    }

    /// A set for each block, with room for this many members and none in it.
    pub fn empty_sets(&self, members: usize) -> Sets {
        self.graph.per_block(Set::with_capacity(members))
    }
}

struct Reader<'a> {
    graph: &'a Graph,
    notation: Notation<'a>,
    names: IndexVec<VariableId, String>,
    /// By their addresses.
    ids: FxHashMap<Operand, VariableId>,
    exposed: Vec<VariableId>,
    globals: Vec<VariableId>,
}

/// The variable that an operand is, or is the address of.
fn variable(names: &Names<'_>, graph: &Graph, operand: Operand) -> Option<Variable> {
    match operand.address() {
        Operand::LocalAddress(local) => Some(graph.locals[local]),
        Operand::GlobalAddress(global) => Some(names.program.globals[global].variable),
        _ => None,
    }
}

impl<'a> Reader<'a> {
    fn new(names: &'a Names<'a>, graph: &'a Graph) -> Reader<'a> {
        let notation = Notation::new(names, &graph.locals);
        let mut addresses: Vec<Operand> = graph.locals.indices().map(Operand::LocalAddress).collect();
        for block in &graph.blocks {
            block.each_operand(|operand| addresses.push(operand.address()));
        }
        addresses.retain(|&address| variable(names, graph, address).is_some_and(|found| !found.is_array()));
        sort_distinct(&mut addresses);
        let name = |&address: &Operand| notation.operand(address)[1..].to_owned();
        let mut named: Vec<(String, Operand)> =
            addresses.iter().map(|address| (name(address), *address)).collect();
        // `t2` comes before `t10`.
        sort_by_key(&mut named, |(name, _)| {
            (name.trim_end_matches(|last: char| last.is_ascii_digit()).to_owned(), name.len(), name.clone())
        });
        let mut reader = Reader {
            graph,
            notation,
            names: IndexVec::new(),
            ids: FxHashMap::default(),
            exposed: Vec::new(),
            globals: Vec::new(),
        };
        let slots = graph.slots();
        for (name, address) in named {
            let id: VariableId = reader.names.push(name);
            reader.ids.insert(address, id);
            match address {
                Operand::LocalAddress(local) if slots.binary_search(&local).is_err() => continue,
                Operand::GlobalAddress(_) => reader.globals.push(id),
                _ => {}
            }
            reader.exposed.push(id);
        }
        reader
    }

    /// A parameter of a block is an assignment at its top, and an argument is read by the jump.
    fn block(&self, id: BlockId, block: &Block) -> Vec<Statement> {
        let mut statements: Vec<Statement> = Vec::new();
        for &parameter in block.parameters.iter().filter(|_| id != ENTRY) {
            let text: String = format!("{} = argument", self.notation.local_names[parameter]);
            let writes: Option<VariableId> = self.value(Operand::Local(parameter));
            statements.push(Statement { text, writes, ..Statement::default() });
        }
        statements.extend(block.quads.iter().map(|quad| self.statement(&quad.op)));
        let mut exit = Statement::default();
        block.exit.each_operand(|&operand| exit.reads.extend(self.value(operand)));
        if let Exit::Return(_) = block.exit {
            exit.text = "return".to_owned();
            exit.may_read = self.globals.clone();
        }
        statements.push(exit);
        statements
    }

    /// The variable whose value an operand is. To take an address reads nothing.
    fn value(&self, operand: Operand) -> Option<VariableId> {
        if operand.address() == operand { None } else { self.ids.get(&operand.address()).copied() }
    }

    fn statement(&self, op: &Op) -> Statement {
        let text: String = self.notation.lines(op, |_| String::new()).pop().unwrap_or_default();
        let writes: Option<VariableId> = op.target().and_then(|to| self.value(Operand::Local(to)));
        let mut statement = Statement { text, writes, ..Statement::default() };
        op.each_operand(|&operand| statement.reads.extend(self.value(operand)));
        match *op {
            Op::Load { address, width, .. } => match self.whole(address, width) {
                Some(variable) => statement.reads.push(variable),
                None => statement.may_read = self.pointees(address.base),
            },
            Op::Store { address, width, .. } => match self.whole(address, width) {
                Some(variable) => statement.writes = Some(variable),
                None => statement.may_write = self.pointees(address.base),
            },
            Op::Call(ref call) => match call.callee {
                Callee::Function(_) => {
                    statement.may_read = self.exposed.clone();
                    statement.may_write = self.exposed.clone();
                }
                Callee::Builtin(Builtin::PrintStr) => statement.may_read = self.pointees(call.arguments[0]),
                Callee::Builtin(Builtin::ReadInt) => statement.may_write = self.pointees(call.arguments[0]),
                Callee::Builtin(_) => {}
            },
            Op::Copy { .. } => {}
            _ => statement.expression = statement.text.split_once(" = ").map(|(_, right)| right.to_owned()),
        }
        statement
    }

    /// The variable that a load or a store names outright, as that of a global does.
    fn whole(&self, Address { base, offset }: Address, width: Width) -> Option<VariableId> {
        let id: VariableId = *self.ids.get(&base)?;
        let is_as_wide: bool = variable(self.notation.names, self.graph, base)?.ty.width() == width;
        if offset == Operand::ZERO && is_as_wide { Some(id) } else { None }
    }

    /// The variables that a pointer may lead to. The address of an array or of a string leads to none.
    fn pointees(&self, pointer: Operand) -> Vec<VariableId> {
        match pointer {
            Operand::Local(_) | Operand::Global(_) => self.exposed.clone(),
            address => self.ids.get(&address).copied().into_iter().collect(),
        }
    }
}
