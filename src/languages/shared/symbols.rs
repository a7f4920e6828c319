//! Symbol tables as the courses print them: one for the globals, each function and each block.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::common::{columns, json};
use crate::languages::driver::Printer;
use crate::tac::{Program, Type, Variable};

/// A front end's result.
pub struct Compiled {
    pub program: Program,
    pub tables: SymbolTables,
}

struct Row {
    name: String,
    ty: String,
    initial: Option<String>,
    size: u64,
    nested: Option<String>,
}

struct Table {
    name: String,
    rows: Vec<Row>,
}

/// Records nothing unless the tables will be printed.
pub struct SymbolTables {
    tables: Vec<Table>,
    /// The tables of the open scopes, from the global one inwards.
    open: Vec<usize>,
}

impl SymbolTables {
    pub fn new(is_wanted: bool) -> SymbolTables {
        let mut tables: SymbolTables = SymbolTables { tables: Vec::new(), open: Vec::new() };
        if is_wanted {
            tables.open_table("global".to_owned());
        }
        tables
    }

    fn open_table(&mut self, name: String) {
        self.open.push(self.tables.len());
        self.tables.push(Table { name, rows: Vec::new() });
    }

    fn add(&mut self, row: impl FnOnce() -> Row) {
        if let Some(&table) = self.open.last() {
            self.tables[table].rows.push(row());
        }
    }

    pub fn add_variable(&mut self, name: &str, variable: Variable, initial: impl FnOnce() -> Option<String>) {
        let ty = || {
            variable
                .length
                .map_or(variable.ty.to_string(), |length| format!("array({length}, {})", variable.ty))
        };
        self.add(|| Row {
            name: name.to_owned(),
            ty: ty(),
            initial: initial(),
            size: variable.bytes(),
            nested: None,
        });
    }

    pub fn add_function(&mut self, name: &str, parameters: &[Type], returns: Type, has_table: bool) {
        let takes = || {
            if parameters.is_empty() {
                "void".to_owned()
            } else {
                parameters.iter().map(Type::to_string).collect::<Vec<_>>().join(" × ")
            }
        };
        self.add(|| Row {
            name: name.to_owned(),
            ty: format!("{} → {returns}", takes()),
            initial: None,
            size: 0,
            nested: has_table.then(|| name.to_owned()),
        });
    }

    pub fn open_function(&mut self, name: &str) {
        if !self.open.is_empty() {
            self.open_table(name.to_owned());
        }
    }

    pub fn add_result(&mut self, returns: Type) {
        let size: u64 = if returns == Type::VOID { 0 } else { returns.width().bytes().into() };
        self.add(|| Row {
            name: "retVal".to_owned(),
            ty: returns.to_string(),
            initial: None,
            size,
            nested: None,
        });
    }

    /// Lists the temporaries among a function's locals, named as in its TAC, and ends its table.
    pub fn close_function(&mut self, locals: &[Variable]) {
        if !self.open.is_empty() {
            for (number, &temporary) in (1..).zip(locals.iter().filter(|local| local.name.is_empty())) {
                self.add_variable(&format!("t{number}"), temporary, || None);
            }
        }
        self.close_block();
    }

    /// The blocks of `main` are `main.1`, `main.2` and so on, in the order of the text.
    pub fn open_block(&mut self) {
        if let Some(&function) = self.open.get(1) {
            let name: String = format!("{}.{}", self.tables[function].name, self.tables.len() - function);
            self.add(|| Row {
                name: name.clone(),
                ty: "block".to_owned(),
                initial: None,
                size: 0,
                nested: Some(name.clone()),
            });
            self.open_table(name);
        }
    }

    pub fn close_block(&mut self) {
        self.open.pop();
    }

    pub fn write(&self, out: &mut Printer<'_>) -> io::Result<()> {
        if out.is_json() {
            let row = |(row, offset): (&Row, u64)| json!({ "name": row.name, "type": row.ty, "initial": row.initial, "size": row.size, "offset": offset, "nested": row.nested });
            return json::write_array(out, self.tables.iter().map(|table| json!({ "name": table.name, "symbols": table.with_offsets().map(row).collect::<Value>() })));
        }
        for (position, table) in self.tables.iter().enumerate() {
            writeln!(out, "{}ST({})", if position == 0 { "" } else { "\n" }, table.name)?;
            let header: Vec<String> = ["Name", "Type", "Initial Value", "Size", "Offset", "Nested Table"]
                .map(str::to_owned)
                .to_vec();
            let cells = |(row, offset): (&Row, u64)| -> Vec<String> {
                let nested: String =
                    row.nested.as_ref().map_or("null".to_owned(), |name| format!("ST({name})"));
                vec![
                    row.name.clone(),
                    row.ty.clone(),
                    row.initial.clone().unwrap_or("null".to_owned()),
                    row.size.to_string(),
                    offset.to_string(),
                    nested,
                ]
            };
            columns::write(
                out,
                &std::iter::once(header).chain(table.with_offsets().map(cells)).collect::<Vec<_>>(),
                "  ",
            )?;
        }
        Ok(())
    }
}

impl Table {
    fn with_offsets(&self) -> impl Iterator<Item = (&Row, u64)> {
        self.rows.iter().scan(0, |next: &mut u64, row| Some((row, std::mem::replace(next, *next + row.size))))
    }
}
