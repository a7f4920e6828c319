//! The program as commented assembly that `gcc prog.s` accepts.
//!
//! Functions are called `fn.NAME`, globals `var.NAME`, and the library's parts `rt.NAME`, so a
//! program's own names can clash with nothing.

use std::io::{self, Write};

use index_vec::IndexSlice;

use super::instruction::{Instruction, Label, Mnemonic, Sink, Symbol};
use super::syntax::{self, Spelling};
use super::{link, runtime};
use crate::tac::passes::Graphs;
use crate::tac::text::{Listing, Notation, string_literal};
use crate::tac::{FunctionId, Initial, LocalId, Operand, Program, Width};

/// For the place of a quad: the number of its source line, and that line as a comment may show it.
pub type Quote<'a> = &'a dyn Fn(u32) -> (usize, String);

pub fn write_assembly(
    out: &mut dyn Write,
    program: &Program,
    graphs: &Graphs,
    quote: Quote<'_>,
) -> io::Result<()> {
    let listing: Listing<'_> = Listing::new(program);
    writeln!(
        out,
        "# x86-64 for Linux, in AT&T syntax. The run-time library follows the program.\n    .text"
    )?;
    for (id, function) in program.defined_functions() {
        let notation: Notation<'_> = Notation::new(&listing.names, &function.locals);
        let quads = Box::new(function.body.iter().map(|quad| quad.at).zip(listing.numbered(id, &notation)));
        let mut writer: Writer<'_> = Writer {
            out,
            result: Ok(()),
            listing: &listing,
            notation: &notation,
            quote,
            function: id,
            quads,
            quoted_line: 0,
        };
        super::select(program, graphs, id, &mut writer);
        writer.result?;
    }
    writeln!(out, "\n{}", runtime::SOURCE)?;
    write_data(out, &listing)?;
    writeln!(out, "\n    .section .note.GNU-stack,\"\",@progbits")
}

fn symbol_name(listing: &Listing<'_>, symbol: Symbol) -> String {
    match symbol {
        Symbol::Function(id) => format!("fn.{}", listing.names.functions[id]),
        Symbol::Global(id) => format!("var.{}", listing.names.globals[id]),
        Symbol::Text(id) => format!(".Ltext{}", id.raw()),
        Symbol::Builtin(builtin) => format!("rt.{}", builtin.name()),
        Symbol::Fault => "rt.fault".to_owned(),
        Symbol::Runtime(_) => unreachable!("the library is listed from its own text"),
    }
}

fn write_data(out: &mut dyn Write, listing: &Listing<'_>) -> io::Result<()> {
    let program: &Program = listing.names.program;
    writeln!(out, "# The program's variables and strings.")?;
    for (id, global) in program.globals.iter_enumerated() {
        let size: u64 = global.variable.bytes();
        let contents: String = match global.initial {
            Initial::Zero => format!(".zero {size}"),
            Initial::Number(number) if global.variable.ty.width() == Width::Char => {
                format!(".byte {}", number as i8)
            }
            Initial::Number(number) => format!(".long {number}"),
            Initial::Bytes(ref bytes) => {
                format!(".ascii {}\n    .fill {}", string_literal(bytes), size - bytes.len() as u64)
            }
            Initial::Address(Operand::Text(text), offset) => {
                format!(".quad {}{offset:+}", symbol_name(listing, Symbol::Text(text)))
            }
            Initial::Address(Operand::GlobalAddress(other), offset) => {
                format!(".quad {}{offset:+}", symbol_name(listing, Symbol::Global(other)))
            }
            Initial::Address(..) => ".quad 0".to_owned(),
        };
        let section: &str = if global.initial == Initial::Zero { ".bss" } else { ".data" };
        writeln!(
            out,
            "    {section}\n    .balign {}\n{}:\n    {contents}",
            link::alignment(global),
            symbol_name(listing, Symbol::Global(id))
        )?;
    }
    writeln!(out, "    .section .rodata")?;
    for (id, text) in program.texts.iter_enumerated() {
        writeln!(out, "{}:\n    .asciz {}", symbol_name(listing, Symbol::Text(id)), string_literal(text))?;
    }
    Ok(())
}

/// For each quad: its place in the source, and its numbered lines.
type Quads<'a> = Box<dyn Iterator<Item = (u32, Vec<(usize, String)>)> + 'a>;

/// Writes one function.
struct Writer<'a> {
    out: &'a mut dyn Write,
    /// The first failure to write.
    result: io::Result<()>,
    listing: &'a Listing<'a>,
    notation: &'a Notation<'a>,
    quote: Quote<'a>,
    function: FunctionId,
    quads: Quads<'a>,
    quoted_line: usize,
}

impl Writer<'_> {
    fn line(&mut self, text: &str) {
        if self.result.is_ok() {
            self.result = writeln!(self.out, "{text}");
        }
    }
}

impl Spelling for Writer<'_> {
    fn symbol(&self, symbol: Symbol) -> String {
        symbol_name(self.listing, symbol)
    }

    fn label(&self, label: Label) -> String {
        format!(".L{}_{}", self.function.raw(), label.raw())
    }
}

impl Sink for Writer<'_> {
    fn emit(&mut self, instruction: Instruction) {
        self.line(&syntax::write(instruction, self));
    }

    fn begin(&mut self, function: FunctionId, frame: Option<&IndexSlice<LocalId, [i32]>>) {
        self.line(&format!("\n# {}", self.listing.signature(function, self.notation)));
        let Some(frame) = frame else {
            self.emit(Mnemonic::Align.alone());
            self.line(&format!("{}:", self.symbol(Symbol::Function(function))));
            return;
        };
        for (id, local) in self.listing.names.program.functions[function].locals.iter_enumerated() {
            let length: String = local.length.map_or(String::new(), |length| format!("[{length}]"));
            self.line(&format!(
                "# {:>8}(%rbp)  {} {}{length}",
                frame[id], local.ty, self.notation.local_names[id]
            ));
        }
        self.line(&format!("{}:", self.symbol(Symbol::Function(function))));
    }

    fn next_quad(&mut self) {
        let Some((at, lines)) = self.quads.next().filter(|(_, lines)| !lines.is_empty()) else { return };
        let (line, quote): (usize, String) = (self.quote)(at);
        if line != self.quoted_line {
            self.quoted_line = line;
            // A comment that begins with `# line` or a number would be a directive to the assembler.
            self.line(&format!("## line {line}: {quote}"));
        }
        for (number, text) in &lines {
            self.line(&format!("    # {number}: {text}"));
        }
    }
}
