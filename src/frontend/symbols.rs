//! Symbol tables as the courses print them: one for the globals, each function and each block.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::render::{Format, columns, json};
use crate::tac::{Program, Type, Variable};

/// A front end's result.
pub struct Compiled {
    pub program: Program,
    pub tables: SymbolTables,
}

struct SymbolRow {
    name: String,
    ty: String,
    initial: Option<String>,
    size: u64,
    /// The sum of the sizes before it.
    offset: u64,
    nested: Option<String>,
}

struct SymbolTable {
    name: String,
    rows: Vec<SymbolRow>,
}

/// Records nothing unless the tables will be printed.
pub struct SymbolTables {
    tables: Vec<SymbolTable>,
    /// The tables of the open scopes, from the global one inwards.
    open: Vec<usize>,
}

impl SymbolTables {
    pub fn new(is_wanted: bool) -> SymbolTables {
        let mut tables = SymbolTables { tables: Vec::new(), open: Vec::new() };
        if is_wanted {
            tables.open_table("global".to_owned());
        }
        tables
    }

    fn open_table(&mut self, name: String) {
        self.open.push(self.tables.len());
        self.tables.push(SymbolTable { name, rows: Vec::new() });
    }

    /// Whether the tables will be printed.
    fn is_wanted(&self) -> bool {
        !self.open.is_empty()
    }

    fn add(&mut self, name: &str, ty: String, initial: Option<String>, size: u64, nested: Option<String>) {
        let rows: &mut Vec<SymbolRow> = &mut self.tables[self.open[self.open.len() - 1]].rows;
        let offset: u64 = rows.last().map_or(0, |last| last.offset + last.size);
        rows.push(SymbolRow { name: name.to_owned(), ty, initial, size, offset, nested });
    }

    pub fn add_variable(&mut self, name: &str, variable: Variable, initial: impl FnOnce() -> Option<String>) {
        if self.is_wanted() {
            let Variable { ty, length, .. } = variable;
            let ty: String = length.map_or(ty.to_string(), |length| format!("array({length}, {ty})"));
            self.add(name, ty, initial(), variable.bytes(), None);
        }
    }

    /// `has_table` is false for a function of the library, which has no table to refer to.
    pub fn add_function(&mut self, name: &str, parameters: &[Type], returns: Type, has_table: bool) {
        if self.is_wanted() {
            let types: Vec<String> = parameters.iter().map(Type::to_string).collect();
            let takes: String = if types.is_empty() { "void".to_owned() } else { types.join(" × ") };
            self.add(name, format!("{takes} → {returns}"), None, 0, has_table.then(|| name.to_owned()));
        }
    }

    pub fn open_function(&mut self, name: &str) {
        if self.is_wanted() {
            self.open_table(name.to_owned());
        }
    }

    /// Adds the row `retVal`.
    pub fn add_result(&mut self, returns: Type) {
        if self.is_wanted() {
            let size: u64 = if returns == Type::VOID { 0 } else { returns.width().bytes().into() };
            self.add("retVal", returns.to_string(), None, size, None);
        }
    }

    /// Lists the temporaries among a function's locals, named as in its TAC, and ends its table.
    pub fn close_function(&mut self, locals: &[Variable]) {
        if self.is_wanted() {
            for (number, &temporary) in (1..).zip(locals.iter().filter(|local| local.name.is_empty())) {
                self.add_variable(&format!("t{number}"), temporary, || None);
            }
        }
        self.close_block();
    }

    /// The blocks of `main` are `main.1`, `main.2` and so on, in the order of the text.
    pub fn open_block(&mut self) {
        if let Some(&function) = self.open.get(1) {
            let name = format!("{}.{}", self.tables[function].name, self.tables.len() - function);
            self.add(&name, "block".to_owned(), None, 0, Some(name.clone()));
            self.open_table(name);
        }
    }

    pub fn close_block(&mut self) {
        self.open.pop();
    }

    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        if format == Format::Json {
            return json::write_array(out, self.tables.iter().map(SymbolTable::to_json));
        }
        for (position, table) in self.tables.iter().enumerate() {
            writeln!(out, "{}ST({})", if position == 0 { "" } else { "\n" }, table.name)?;
            table.write(out)?;
        }
        Ok(())
    }
}

impl SymbolTable {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let rows = self.rows.iter().map(|row| {
            [
                row.name.clone(),
                row.ty.clone(),
                row.initial.clone().unwrap_or("null".to_owned()),
                row.size.to_string(),
                row.offset.to_string(),
                row.nested.as_ref().map_or("null".to_owned(), |name| format!("ST({name})")),
            ]
        });
        let titles = ["Name", "Type", "Initial Value", "Size", "Offset", "Nested Table"];
        columns::write_titled(out, titles, rows, "  ")
    }

    fn to_json(&self) -> Value {
        let rows = self.rows.iter().map(|row| {
            json!({
                "name": row.name,
                "type": row.ty,
                "initial": row.initial,
                "size": row.size,
                "offset": row.offset,
                "nested": row.nested,
            })
        });
        json!({ "name": self.name, "symbols": rows.collect::<Value>() })
    }
}
