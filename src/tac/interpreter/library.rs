//! The run-time library, as x86/runtime.s has it for native code.

use std::io::{BufRead, BufWriter, Write};

use super::memory::{Memory, Pointer};
use super::{RunError, Value};
use crate::tac::{Builtin, Width};

pub struct Streams<'a> {
    input: &'a mut dyn BufRead,
    output: BufWriter<&'a mut dyn Write>,
    /// How many bytes can be read before a read may block.
    buffered: usize,
    is_terminal: bool,
    /// A copy of what is printed, while a trace wants one.
    echo: Option<Vec<u8>>,
}

impl<'a> Streams<'a> {
    pub fn new(input: &'a mut dyn BufRead, output: &'a mut dyn Write, is_terminal: bool) -> Streams<'a> {
        Streams {
            input,
            output: BufWriter::with_capacity(1 << 16, output),
            buffered: 0,
            is_terminal,
            echo: None,
        }
    }

    pub fn begin_echo(&mut self) {
        self.echo = Some(Vec::new());
    }

    pub fn take_echo(&mut self) -> Vec<u8> {
        self.echo.take().unwrap_or_default()
    }

    pub fn flush(&mut self) -> Result<(), RunError> {
        self.output.flush().map_err(RunError::Output)
    }

    pub fn call(
        &mut self,
        builtin: Builtin,
        argument: Value,
        memory: &mut Memory<'_>,
    ) -> Result<i32, RunError> {
        match builtin {
            Builtin::PrintInt => self.print(argument.to_string().as_bytes()),
            Builtin::PrintChar => self.print(&[argument as u8]),
            Builtin::PrintStr => {
                let mut length = 0;
                while let byte @ 1.. = memory.load(Pointer(argument).moved(length), Width::Char)? as u8 {
                    length += self.print(&[byte])?;
                }
                Ok(length)
            }
            Builtin::PeekChar => Ok(self.peek()?.map_or(-1, i32::from)),
            Builtin::ReadChar => Ok(self.take_if(|_| true)?.map_or(-1, i32::from)),
            Builtin::ReadInt => {
                let Some(number) = self.read_number()? else { return Ok(0) };
                memory.store(Pointer(argument), Width::Int, number.into())?;
                Ok(1)
            }
        }
    }

    fn print(&mut self, bytes: &[u8]) -> Result<i32, RunError> {
        self.output.write_all(bytes).map_err(RunError::Output)?;
        if let Some(echo) = &mut self.echo {
            echo.extend(bytes);
        }
        if self.is_terminal && bytes.contains(&b'\n') {
            self.flush()?;
        }
        Ok(bytes.len() as i32)
    }

    /// Input that cannot be read counts as its end.
    fn peek(&mut self) -> Result<Option<u8>, RunError> {
        if self.buffered == 0 {
            self.flush()?;
        }
        let available: &[u8] = self.input.fill_buf().unwrap_or(&[]);
        self.buffered = available.len();
        Ok(available.first().copied())
    }

    fn take_if(&mut self, is_wanted: impl Fn(&u8) -> bool) -> Result<Option<u8>, RunError> {
        let byte: Option<u8> = self.peek()?.filter(is_wanted);
        if byte.is_some() {
            self.input.consume(1);
            self.buffered -= 1;
        }
        Ok(byte)
    }

    /// As `scanf("%d")` does. A number too large for 32 bits wraps.
    fn read_number(&mut self) -> Result<Option<i32>, RunError> {
        while self.take_if(|byte| matches!(byte, b' ' | b'\t'..=b'\r'))?.is_some() {}
        let sign = if self.take_if(|byte| matches!(byte, b'+' | b'-'))? == Some(b'-') { -1 } else { 1 };
        let mut number: Option<i32> = None;
        while let Some(digit) = self.take_if(u8::is_ascii_digit)? {
            number = Some(number.unwrap_or(0).wrapping_mul(10).wrapping_add((digit - b'0').into()));
        }
        Ok(number.map(|number| number.wrapping_mul(sign)))
    }
}
