//! The program as commented assembly that `gcc prog.s` accepts.

use std::io::{self, Write};

use index_vec::IndexSlice;

use super::directives::{self, SymbolNames};
use super::instruction::{Instruction, Label, Mnemonic, Note, Sink, Symbol};
use super::notes::Debugging;
use super::runtime;
use super::syntax::{self, Spelling};
use crate::tac::passes::Graphs;
use crate::tac::text::{Listing, Notation, string_literal};
use crate::tac::{FunctionId, LocalId, Program};

/// For the place of a quad: the number of its source line, and that line as a comment may show it.
pub type Quote<'a> = &'a dyn Fn(u32) -> (usize, String);

/// Writes the whole file: the functions, the run-time library, the data and any debugging sections.
pub fn write_assembly(
    out: &mut dyn Write,
    program: &Program,
    graphs: &Graphs,
    quote: Quote<'_>,
    debugging: Option<&Debugging<'_>>,
) -> io::Result<()> {
    let listing = Listing::new(program);
    let symbols = SymbolNames::new(&listing.names);
    writeln!(
        out,
        "# x86-64 for Linux, in AT&T syntax. The run-time library follows the program.\n    .text"
    )?;
    if let Some(debugging) = debugging {
        for (number, file) in (1..).zip(&debugging.origins.files) {
            writeln!(out, "    .file {number} {}", string_literal(file.as_bytes()))?;
        }
    }
    for (id, function) in program.defined_functions() {
        let notation = Notation::new(&listing.names, &function.locals);
        let mut writer = Writer {
            out,
            result: Ok(()),
            listing: &listing,
            symbols: &symbols,
            notation: &notation,
            quote,
            function: id,
            quads: Box::new(listing.numbered(id, &notation)),
            quoted_line: 0,
            is_debugged: debugging.is_some() && !function.is_predefined,
        };
        super::select(program, id, graphs[id].as_ref(), debugging, &mut writer);
        writer.end()?;
    }
    writeln!(out, "\n{}", runtime::source(program).replace('\r', ""))?;
    symbols.write_weak_builtins(out)?;
    symbols.write_data(out)?;
    if let Some(debugging) = debugging {
        symbols.write_debugging(out, graphs, debugging)?;
    }
    writeln!(out, "\n    .section .note.GNU-stack,\"\",@progbits")
}

/// The numbered lines of each quad.
type Quads<'a> = Box<dyn Iterator<Item = Vec<(usize, String)>> + 'a>;

/// Writes one function.
struct Writer<'a> {
    out: &'a mut dyn Write,
    /// The first failure to write.
    result: io::Result<()>,
    listing: &'a Listing<'a>,
    symbols: &'a SymbolNames<'a>,
    notation: &'a Notation<'a>,
    quote: Quote<'a>,
    function: FunctionId,
    quads: Quads<'a>,
    quoted_line: usize,
    /// Whether a debugger is told of this function.
    is_debugged: bool,
}

impl Writer<'_> {
    fn line(&mut self, text: &str) {
        if self.result.is_ok() {
            self.result = writeln!(self.out, "{text}");
        }
    }

    fn has_frame_notes(&self) -> bool {
        self.is_debugged || self.listing.names.program.links_with_c
    }

    fn start(&mut self) {
        self.line(&self.symbols.definition(Symbol::Function(self.function)));
        if self.has_frame_notes() {
            self.line("    .cfi_startproc");
        }
    }

    fn end(mut self) -> io::Result<()> {
        if self.has_frame_notes() {
            self.line("    .cfi_endproc");
        }
        if self.is_debugged {
            self.line(&format!("{}:", directives::end_label(self.function)));
        }
        self.result?;
        self.symbols.write_size(self.out, Symbol::Function(self.function))
    }
}

impl Spelling for Writer<'_> {
    fn symbol(&self, symbol: Symbol) -> String {
        self.symbols.of(symbol)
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
            self.start();
            return;
        };
        for (id, local) in self.listing.names.program.functions[function].locals.iter_enumerated() {
            let length: String = local.length.map_or(String::new(), |length| format!("[{length}]"));
            self.line(&format!(
                "# {:>8}(%rbp)  {} {}{length}",
                frame[id], local.ty, self.notation.local_names[id]
            ));
        }
        self.start();
    }

    fn note(&mut self, note: Note) {
        self.line(&directives::note(self.function, note));
    }

    fn next_quad(&mut self, at: u32) {
        let Some(lines) = self.quads.next().filter(|lines| !lines.is_empty()) else { return };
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
