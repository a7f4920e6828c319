//! The tree of entries for a file, its types, its globals, its functions and their variables.

use std::num::NonZeroU32;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::{Contents, Fixup, SectionKind};
use crate::tac::passes::Graphs;
use crate::tac::{Function, FunctionId, LocalId, Program, Scope, Type, Variable};
use crate::x86::instruction::Symbol;
use crate::x86::notes::Debugging;
use crate::x86::quad_by_quad::lay_out_frame;

/// An attribute and its form, by their numbers in DWARF 4.
type Attribute = [u8; 2];
const LOCATION: Attribute = [0x02, 0x18];
const NAME: Attribute = [0x03, 0x08];
const BYTE_SIZE: Attribute = [0x0b, 0x0b];
const LINE_TABLE: Attribute = [0x10, 0x17];
const LOW_PC: Attribute = [0x11, 0x01];
const HIGH_PC: Attribute = [0x12, 0x01];
const LANGUAGE: Attribute = [0x13, 0x0b];
const FOLDER: Attribute = [0x1b, 0x08];
const PROTOTYPED: Attribute = [0x27, 0x19];
const COUNT: Attribute = [0x37, 0x0f];
const ENCODING: Attribute = [0x3e, 0x0b];
const EXTERNAL: Attribute = [0x3f, 0x19];
const TYPE: Attribute = [0x49, 0x13];

const C99: u8 = 0x0c;
const SIGNED: u8 = 5;
const SIGNED_CHAR: u8 = 6;
const AT_ADDRESS: u8 = 0x03;
const FROM_RBP: u8 = 0x76;
/// Ends the children of an entry.
const END: u8 = 0;

/// The kinds of entry. Each begins with its number here.
#[derive(Clone, Copy)]
enum EntryKind {
    File = 1,
    Integer,
    Pointer,
    VoidPointer,
    Array,
    Length,
    Global,
    Function,
    VoidFunction,
    Parameter,
    Local,
    Block,
}

/// For each kind: its tag, whether it has children, and the attributes that follow its number.
const KINDS: [(EntryKind, u8, bool, &[Attribute]); 12] = [
    (EntryKind::File, 0x11, true, &[LANGUAGE, NAME, FOLDER, LOW_PC, HIGH_PC, LINE_TABLE]),
    (EntryKind::Integer, 0x24, false, &[BYTE_SIZE, ENCODING, NAME]),
    (EntryKind::Pointer, 0x0f, false, &[BYTE_SIZE, TYPE]),
    (EntryKind::VoidPointer, 0x0f, false, &[BYTE_SIZE]),
    (EntryKind::Array, 0x01, true, &[TYPE]),
    (EntryKind::Length, 0x21, false, &[COUNT]),
    (EntryKind::Global, 0x34, false, &[NAME, TYPE, EXTERNAL, LOCATION]),
    (EntryKind::Function, 0x2e, true, &[NAME, EXTERNAL, PROTOTYPED, LOW_PC, HIGH_PC, TYPE]),
    (EntryKind::VoidFunction, 0x2e, true, &[NAME, EXTERNAL, PROTOTYPED, LOW_PC, HIGH_PC]),
    (EntryKind::Parameter, 0x05, false, &[NAME, TYPE, LOCATION]),
    (EntryKind::Local, 0x34, false, &[NAME, TYPE, LOCATION]),
    (EntryKind::Block, 0x0b, true, &[LOW_PC, HIGH_PC]),
];

/// The contents of `.debug_abbrev`, which describes each kind of entry.
pub fn abbreviations() -> Contents {
    let mut table = Contents::default();
    for (kind, tag, has_children, attributes) in KINDS {
        table.put(&[kind as u8, tag, has_children.into()]);
        table.put(attributes.as_flattened());
        table.put(&[0, 0]);
    }
    table.put(&[END]);
    table
}

/// The contents of `.debug_info`, or `None` if the source defines no function.
pub fn entries(program: &Program, graphs: &Graphs, debugging: &Debugging<'_>) -> Option<Contents> {
    let functions: Vec<(FunctionId, &Function)> =
        program.defined_functions().filter(|(_, function)| !function.is_predefined).collect();
    let (first, last): (FunctionId, FunctionId) = (functions.first()?.0, functions.last()?.0);
    let mut contents = Contents::default();
    contents.with_length(|out| {
        out.put(&4u16.to_le_bytes());
        out.fixup(Fixup::Start(SectionKind::Abbreviations));
        // The size of an address ends the header.
        out.put(&[8, EntryKind::File as u8, C99]);
        // TAC with `#line`s is named after the first source that it comes from.
        let files: &[String] = &debugging.origins.files;
        out.string(files.get(1).unwrap_or(&files[0]));
        out.string(debugging.folder);
        out.fixup(Fixup::Address(Symbol::Function(first)));
        out.fixup(Fixup::End(last));
        out.fixup(Fixup::Start(SectionKind::Lines));
        let mut writer = EntryWriter { out, program, types: FxHashMap::default() };
        for (id, global) in program.globals.iter_enumerated() {
            writer.variable(EntryKind::Global, &global.variable);
            writer.out.put(&[9, AT_ADDRESS]);
            writer.out.fixup(Fixup::Address(Symbol::Global(id)));
        }
        for (id, function) in functions {
            writer.function(id, function, graphs[id].is_none());
        }
        out.put(&[END]);
    });
    Some(contents)
}

struct EntryWriter<'a> {
    out: &'a mut Contents,
    program: &'a Program,
    /// The place of the entry for each type, with its length if it is an array.
    types: FxHashMap<(Type, Option<NonZeroU32>), u32>,
}

impl EntryWriter<'_> {
    /// A reference to a type's entry, which is written here if it is new.
    fn type_entry(&mut self, ty: Type, length: Option<NonZeroU32>) -> [u8; 4] {
        if let Some(known) = self.types.get(&(ty, length)) {
            return known.to_le_bytes();
        }
        let inner: Option<Type> = if length.is_some() { Some(ty) } else { ty.pointee() };
        let inner: Option<[u8; 4]> =
            inner.filter(|&inner| inner != Type::VOID).map(|inner| self.type_entry(inner, None));
        let place = self.out.bytes.len() as u32;
        match (inner, length) {
            (Some(element), Some(length)) => {
                self.out.put(&[EntryKind::Array as u8]);
                self.out.put(&element);
                self.out.put(&[EntryKind::Length as u8]);
                self.out.number(length.get().into());
                self.out.put(&[END]);
            }
            (Some(pointee), None) => {
                self.out.put(&[EntryKind::Pointer as u8, 8]);
                self.out.put(&pointee);
            }
            (None, _) if ty.is_pointer() => self.out.put(&[EntryKind::VoidPointer as u8, 8]),
            (None, _) => {
                let encoding: u8 = if ty == Type::INT { SIGNED } else { SIGNED_CHAR };
                self.out.put(&[EntryKind::Integer as u8, ty.width() as u8, encoding]);
                self.out.string(&ty.to_string());
            }
        }
        self.types.insert((ty, length), place);
        place.to_le_bytes()
    }

    /// All of a variable's entry but its location.
    fn variable(&mut self, kind: EntryKind, variable: &Variable) {
        let ty: [u8; 4] = self.type_entry(variable.ty, variable.length);
        self.out.put(&[kind as u8]);
        self.out.string(self.program.name(variable.name));
        self.out.put(&ty);
    }

    /// Locals are listed only for a function that is compiled quad by quad, where each stays in one place.
    fn function(&mut self, id: FunctionId, function: &Function, lists_locals: bool) {
        let returns: Option<[u8; 4]> =
            (function.returns != Type::VOID).then(|| self.type_entry(function.returns, None));
        // Types belong to the file, so they are written before the function's entry opens.
        for local in function.locals.iter().filter(|local| !local.name.is_empty()) {
            self.type_entry(local.ty, local.length);
        }
        self.out.put(&[if returns.is_some() { EntryKind::Function } else { EntryKind::VoidFunction } as u8]);
        self.out.string(self.program.name(function.name));
        self.out.fixup(Fixup::Address(Symbol::Function(id)));
        self.out.fixup(Fixup::End(id));
        self.out.bytes.extend(returns.into_iter().flatten());
        if lists_locals {
            self.locals(id, function);
        }
        self.out.put(&[END]);
    }

    /// The function's own variables, and then each scope as a block inside the one around it.
    fn locals(&mut self, id: FunctionId, function: &Function) {
        let (frame, _) = lay_out_frame(function);
        let (outermost, by_scope): (Vec<LocalId>, Vec<Vec<LocalId>>) = declared_in_scopes(function);
        self.variables(function, &frame, &outermost);
        let boundary = |quad: usize| {
            if quad < function.body.len() { Fixup::Boundary(id, quad as u32) } else { Fixup::End(id) }
        };
        let mut open: Vec<&Scope> = Vec::new();
        for (scope, declared) in function.scopes.iter().zip(&by_scope).rev() {
            while open.pop_if(|outer| scope.locals.start < outer.locals.start).is_some() {
                self.out.put(&[END]);
            }
            open.push(scope);
            self.out.put(&[EntryKind::Block as u8]);
            self.out.fixup(boundary(scope.quads.start));
            self.out.fixup(boundary(scope.quads.end));
            self.variables(function, &frame, declared);
        }
        self.out.put(&vec![END; open.len()]);
    }

    fn variables(&mut self, function: &Function, frame: &IndexVec<LocalId, i32>, ids: &[LocalId]) {
        for &id in ids {
            let kind = if id.index() < function.parameters { EntryKind::Parameter } else { EntryKind::Local };
            self.variable(kind, &function.locals[id]);
            let mut location = Contents::default();
            location.number(frame[id].into());
            self.out.put(&[1 + location.bytes.len() as u8, FROM_RBP]);
            self.out.put(&location.bytes);
        }
    }
}

/// The named locals that are in none of a function's scopes, and those that each scope itself declares.
fn declared_in_scopes(function: &Function) -> (Vec<LocalId>, Vec<Vec<LocalId>>) {
    let mut unseen = function.locals.indices().filter(|&id| !function.locals[id].name.is_empty()).peekable();
    let (mut unclaimed, mut by_scope): (Vec<LocalId>, Vec<Vec<LocalId>>) = Default::default();
    for Scope { locals, .. } in &function.scopes {
        unclaimed.extend(std::iter::from_fn(|| unseen.next_if(|id| id.index() < locals.end)));
        by_scope.push(unclaimed.split_off(unclaimed.partition_point(|id| id.index() < locals.start)));
    }
    unclaimed.extend(unseen);
    (unclaimed, by_scope)
}
