//! All of an assembly file but its instructions: symbols, data, and what a debugger needs.
//!
//! A program that links with C has C's names. In any other, functions are called `fn.NAME`, globals
//! `var.NAME`, and the library's parts `rt.NAME`, so that its own names can clash with nothing.

use std::io::{self, Write};

use super::debug::{self, Contents, Fixup, SectionKind};
use super::instruction::{Note, Symbol};
use super::linkage::{Binding, Linkage, Name};
use super::notes::{Debugging, dwarf_number};
use super::runtime::Runtime;
use super::unit::alignment;
use crate::tac::passes::Graphs;
use crate::tac::text::{Names, string_literal};
use crate::tac::{Builtin, FunctionId, Global, Initial, Operand, Width};

/// The directive that passes a note to the assembler.
pub fn note(function: FunctionId, note: Note) -> String {
    match note {
        Note::Line(origin) => format!("    .loc {} {}", origin.file + 1, origin.line),
        Note::Boundary(quad) => format!("{}:", boundary_label(function, quad)),
        Note::Frame(reg, distance) => format!("    .cfi_def_cfa {}, {distance}", dwarf_number(reg)),
        Note::Saved(reg, distance) => format!("    .cfi_offset {}, -{distance}", dwarf_number(reg)),
    }
}

/// The label after a function's last instruction.
pub fn end_label(function: FunctionId) -> String {
    format!(".Lend{}", function.raw())
}

fn boundary_label(function: FunctionId, quad: u32) -> String {
    format!(".Lscope{}_{quad}", function.raw())
}

/// The name of each symbol in assembly text.
pub struct SymbolNames<'a> {
    names: &'a Names<'a>,
    linkage: Option<Linkage>,
}

impl<'a> SymbolNames<'a> {
    pub fn new(names: &'a Names<'a>) -> SymbolNames<'a> {
        let program = names.program;
        SymbolNames {
            names,
            linkage: program.links_with_c.then(|| Linkage::new(program, Runtime::of(program))),
        }
    }

    fn in_c(&self, symbol: Symbol) -> Option<&Name> {
        let linkage: &Linkage = self.linkage.as_ref()?;
        match symbol {
            Symbol::Function(id) => Some(&linkage.functions[id]),
            Symbol::Global(id) => Some(&linkage.globals[id]),
            Symbol::Builtin(builtin) => Some(&linkage.builtins[builtin as usize]),
            _ => None,
        }
    }

    pub fn of(&self, symbol: Symbol) -> String {
        match symbol {
            _ if let Some(name) = self.in_c(symbol) => name.text.clone(),
            Symbol::Function(id) => format!("fn.{}", self.names.functions[id]),
            Symbol::Global(id) => format!("var.{}", self.names.globals[id]),
            Symbol::Text(id) => format!(".Ltext{}", id.raw()),
            Symbol::Builtin(builtin) => format!("rt.{}", builtin.name()),
            Symbol::VectorThreshold => "rt.vector_threshold".to_owned(),
            Symbol::Fault => "rt.fault".to_owned(),
            Symbol::Runtime(_) => unreachable!("the library is listed from its own text"),
        }
    }

    /// The label of a function or a global, preceded by its binding and type if it links with C.
    pub fn definition(&self, symbol: Symbol) -> String {
        let Some(Name { text, binding }) = self.in_c(symbol) else { return format!("{}:", self.of(symbol)) };
        let scope: &str = match binding {
            Binding::Local => ".local",
            Binding::Weak => ".weak",
            Binding::Global | Binding::External => ".globl",
        };
        let kind = if let Symbol::Global(_) = symbol { "object" } else { "function" };
        format!("    {scope:<7} {text}\n    .type   {text}, @{kind}\n{text}:")
    }

    /// Writes the `.size` that ends a symbol's definition, if it links with C.
    pub fn write_size(&self, out: &mut dyn Write, symbol: Symbol) -> io::Result<()> {
        self.in_c(symbol).map_or(Ok(()), |Name { text, .. }| writeln!(out, "    .size   {text}, .-{text}"))
    }

    /// Gives the library's replaceable functions their C names, as weak symbols.
    pub fn write_weak_builtins(&self, out: &mut dyn Write) -> io::Result<()> {
        let names = Builtin::ALL.into_iter().filter_map(|builtin| self.in_c(Symbol::Builtin(builtin)));
        for Name { text, .. } in names.filter(|name| name.binding == Binding::Weak) {
            writeln!(
                out,
                "    .weak   {text}\n    .type   {text}, @function\n    .set    {text}, rt.{text}"
            )?;
        }
        Ok(())
    }

    pub fn write_data(&self, out: &mut dyn Write) -> io::Result<()> {
        let program = self.names.program;
        writeln!(out, "# The program's variables and strings.")?;
        for (id, global) in program.globals.iter_enumerated() {
            let section = if global.initial == Initial::Zero { ".bss" } else { ".data" };
            writeln!(out, "    {section}\n    .balign {}", alignment(global))?;
            writeln!(out, "{}\n    {}", self.definition(Symbol::Global(id)), self.contents(global))?;
            self.write_size(out, Symbol::Global(id))?;
        }
        writeln!(out, "    .section .rodata")?;
        for (id, text) in program.texts.iter_enumerated() {
            writeln!(out, "{}:\n    .asciz {}", self.of(Symbol::Text(id)), string_literal(text))?;
        }
        Ok(())
    }

    fn contents(&self, global: &Global) -> String {
        let size: u64 = global.variable.bytes();
        let pointer = |symbol: Symbol, offset: i32| format!(".quad {}{offset:+}", self.of(symbol));
        match global.initial {
            Initial::Zero => format!(".zero {size}"),
            Initial::Number(number) if global.variable.ty.width() == Width::Char => {
                format!(".byte {}", number as i8)
            }
            Initial::Number(number) => format!(".long {number}"),
            Initial::Bytes(ref bytes) => {
                format!(".ascii {}\n    .fill {}", string_literal(bytes), size - bytes.len() as u64)
            }
            Initial::Address(Operand::Text(text), offset) => pointer(Symbol::Text(text), offset),
            Initial::Address(Operand::GlobalAddress(other), offset) => pointer(Symbol::Global(other), offset),
            Initial::Address(..) => ".quad 0".to_owned(),
        }
    }

    /// The assembler itself writes the tables of lines and frames, from the notes.
    pub fn write_debugging(
        &self,
        out: &mut dyn Write,
        graphs: &Graphs,
        debugging: &Debugging<'_>,
    ) -> io::Result<()> {
        let Some(entries) = debug::entries(self.names.program, graphs, debugging) else { return Ok(()) };
        writeln!(out, "\n# Functions, variables and types, for a debugger.")?;
        let sections = [
            (SectionKind::Entries, entries),
            (SectionKind::Abbreviations, debug::abbreviations()),
            (SectionKind::Lines, Contents::default()),
        ];
        for (kind, Contents { bytes, fixups }) in sections {
            writeln!(out, "    .section {0},\"\",@progbits\n.L{0}:", kind.name())?;
            let mut done = 0;
            for (at, fixup) in fixups {
                write_bytes(out, &bytes[done..at])?;
                match fixup {
                    Fixup::Address(symbol) => writeln!(out, "    .quad {}", self.of(symbol))?,
                    Fixup::End(function) => writeln!(out, "    .quad {}", end_label(function))?,
                    Fixup::Boundary(function, quad) => {
                        writeln!(out, "    .quad {}", boundary_label(function, quad))?;
                    }
                    Fixup::Start(kind) => writeln!(out, "    .long .L{}", kind.name())?,
                }
                done = at + fixup.bytes();
            }
            write_bytes(out, &bytes[done..])?;
        }
        Ok(())
    }
}

fn write_bytes(out: &mut dyn Write, bytes: &[u8]) -> io::Result<()> {
    bytes.chunks(24).try_for_each(|row| writeln!(out, "    .ascii {}", string_literal(row)))
}
