//! Memory in which every pointer knows the variable that it came from.

use super::Value;
use crate::source::{count, quoted};
use crate::tac::text::string_literal;
use crate::tac::{GlobalId, Program, TextId, Variable, Width};

/// The serial number of an object in the upper half, and a signed byte offset added to that.
/// Serial numbers are never used again, so a pointer to a dead object finds nothing. 0 is null.
#[derive(Clone, Copy)]
pub struct Pointer(pub Value);

impl Pointer {
    fn to(serial: u32) -> Pointer {
        Pointer(i64::from(serial) << 32)
    }

    #[inline]
    pub fn offset(self) -> i32 {
        self.0 as i32
    }

    fn serial(self) -> u32 {
        (self.0.wrapping_sub(self.offset().into()) >> 32) as u32
    }

    /// The offset saturates, so a pointer never moves into another object.
    pub fn moved(self, bytes: i32) -> Pointer {
        Pointer(Pointer::to(self.serial()).0.wrapping_add(self.offset().saturating_add(bytes).into()))
    }
}

struct Object<'a> {
    serial: u32,
    /// Where its bytes are.
    start: usize,
    size: usize,
    /// `None` for a string constant.
    variable: Option<&'a Variable>,
}

pub struct Memory<'a> {
    program: &'a Program,
    /// The globals, the string constants, and then the locals of live frames, by serial number.
    objects: Vec<Object<'a>>,
    bytes: Vec<u8>,
    /// For each byte of a local, whether it has been written.
    is_set: Vec<bool>,
    /// Where the locals begin in `bytes`. `is_set` counts from there.
    stack_start: usize,
    next_serial: u32,
}

/// Makes room for more items, unless a limit on the process's memory forbids it.
#[inline]
pub fn reserve<T>(items: &mut Vec<T>, more: usize) -> bool {
    items.try_reserve(more).is_ok() || items.try_reserve_exact(more + items.len() / 8).is_ok()
}

impl<'a> Memory<'a> {
    /// `None` if the globals do not fit.
    pub fn new(program: &'a Program) -> Option<Memory<'a>> {
        let globals =
            program.globals.iter().map(|global| (global.variable.bytes() as usize, Some(&global.variable)));
        let mut objects: Vec<Object<'a>> = Vec::new();
        let mut end = 0;
        for (size, variable) in globals.chain(program.texts.iter().map(|text| (text.len() + 1, None))) {
            objects.push(Object { serial: objects.len() as u32 + 1, start: end, size, variable });
            end += size;
        }
        // `vec!` gets zeroed pages without touching them, but aborts if there is no memory. So a reservation
        // that can fail is tried first.
        if !reserve(&mut std::hint::black_box(Vec::<u8>::new()), end) {
            return None;
        }
        let mut bytes: Vec<u8> = vec![0; end];
        for (object, text) in objects[program.globals.len()..].iter().zip(&program.texts) {
            bytes[object.start..][..text.len()].copy_from_slice(text);
        }
        Some(Memory {
            program,
            next_serial: objects.len() as u32 + 1,
            objects,
            bytes,
            is_set: Vec::new(),
            stack_start: end,
        })
    }

    pub fn global(&self, global: GlobalId) -> Pointer {
        Pointer::to(global.raw() + 1)
    }

    pub fn text(&self, text: TextId) -> Pointer {
        Pointer::to((self.program.globals.len() + text.index() + 1) as u32)
    }

    pub fn object_count(&self) -> usize {
        self.objects.len()
    }

    pub fn stack_bytes(&self) -> usize {
        self.is_set.len()
    }

    /// Whether there is room for so many more locals, with so many bytes in all.
    pub fn reserve(&mut self, objects: usize, bytes: usize) -> bool {
        reserve(&mut self.objects, objects)
            && reserve(&mut self.bytes, bytes)
            && reserve(&mut self.is_set, bytes)
    }

    /// Makes an object for a local, with all its bytes unset.
    pub fn allocate(&mut self, variable: &'a Variable) -> Result<Pointer, String> {
        let serial = self.next_serial;
        let size = variable.bytes() as usize;
        if serial == i32::MAX as u32 {
            return Err(
                "the interpreter's limit of 2,147,483,647 variables with an address is reached".to_owned()
            );
        }
        self.next_serial += 1;
        self.objects.push(Object { serial, start: self.bytes.len(), size, variable: Some(variable) });
        self.bytes.resize(self.bytes.len() + size, 0);
        self.is_set.resize(self.is_set.len() + size, false);
        Ok(Pointer::to(serial))
    }

    /// Frees all but the first `kept` objects.
    pub fn release(&mut self, kept: usize) {
        if let Some(first_freed) = self.objects.get(kept) {
            self.bytes.truncate(first_freed.start);
            self.is_set.truncate(first_freed.start - self.stack_start);
            self.objects.truncate(kept);
        }
    }

    pub fn load(&self, pointer: Pointer, width: Width) -> Result<Value, String> {
        let (object, at): (&Object<'_>, usize) = self.find(pointer, width)?;
        if at >= self.stack_start
            && self.is_set[at - self.stack_start..][..width.bytes() as usize].contains(&false)
        {
            let index = match object.variable {
                Some(variable) if variable.is_array() => {
                    format!("element {} of ", pointer.offset() / variable.ty.width().bytes() as i32)
                }
                _ => String::new(),
            };
            return Err(format!("{index}{} is read before it is set (an unset local)", self.name(object)));
        }
        let bytes = &self.bytes[at..];
        Ok(match width {
            Width::Char => (bytes[0] as i8).into(),
            Width::Int => i32::from_le_bytes(std::array::from_fn(|n| bytes[n])).into(),
            Width::Pointer => i64::from_le_bytes(std::array::from_fn(|n| bytes[n])),
        })
    }

    pub fn store(&mut self, pointer: Pointer, width: Width, value: Value) -> Result<(), String> {
        let (object, at): (&Object<'_>, usize) = self.find(pointer, width)?;
        if object.variable.is_none() {
            return Err("invalid memory access: a string constant cannot be changed".to_owned());
        }
        self.bytes[at..][..width.bytes() as usize]
            .copy_from_slice(&value.to_le_bytes()[..width.bytes() as usize]);
        if at >= self.stack_start {
            self.is_set[at - self.stack_start..][..width.bytes() as usize].fill(true);
        }
        Ok(())
    }

    #[inline]
    fn object(&self, serial: u32) -> Option<&Object<'a>> {
        // A global or a string is at the index that its serial number gives. A local may need a search.
        let permanent: Option<&Object<'_>> =
            self.objects.get((serial as usize).wrapping_sub(1)).filter(|object| object.serial == serial);
        permanent.or_else(|| {
            Some(&self.objects[self.objects.binary_search_by_key(&serial, |object| object.serial).ok()?])
        })
    }

    /// As TAC would write the place that a pointer leads to: `x`, `a[8]` or `"text"[2]`.
    pub fn cell_name(&self, pointer: Pointer) -> Option<String> {
        let object: &Object<'_> = self.object(pointer.serial())?;
        let is_whole: bool =
            pointer.offset() == 0 && object.variable.is_some_and(|variable| !variable.is_array());
        Some(if is_whole {
            self.spelling(object)
        } else {
            format!("{}[{}]", self.spelling(object), pointer.offset())
        })
    }

    /// As in `&a + 8`.
    pub fn pointer_text(&self, pointer: Pointer) -> String {
        let base: String = match self.object(pointer.serial()) {
            Some(object) if object.variable.is_some() => format!("&{}", self.spelling(object)),
            Some(text) => self.spelling(text),
            None if pointer.serial() == 0 => "0".to_owned(),
            None => return "a dead pointer".to_owned(),
        };
        if pointer.offset() == 0 { base } else { format!("{base} + {}", pointer.offset()) }
    }

    fn spelling(&self, object: &Object<'_>) -> String {
        match object.variable {
            Some(variable) if variable.name.is_empty() => "a temporary".to_owned(),
            Some(variable) => self.program.name(variable.name).to_owned(),
            None => string_literal(&self.bytes[object.start..][..object.size - 1]),
        }
    }

    /// The object that a pointer is into, and the place of the bytes.
    fn find(&self, pointer: Pointer, width: Width) -> Result<(&Object<'a>, usize), String> {
        let serial = pointer.serial();
        let Some(object) = self.object(serial) else {
            return Err(match serial {
                0 => "invalid memory access through a null pointer",
                _ if serial < self.next_serial => {
                    "invalid memory access through a pointer to a dead frame: its function has returned"
                }
                _ => "invalid memory access through a wild pointer",
            }
            .to_owned());
        };
        match usize::try_from(pointer.offset()) {
            Ok(offset) if offset + width.bytes() as usize <= object.size => {
                Ok((object, object.start + offset))
            }
            _ => Err(self.out_of_bounds(object, pointer.offset())),
        }
    }

    #[cold]
    fn out_of_bounds(&self, object: &Object<'_>, offset: i32) -> String {
        let element: i32 = object.variable.map_or(1, |variable| variable.ty.width().bytes() as i32);
        let index = if offset == i32::MAX {
            "the index".to_owned()
        } else {
            format!("index {}", offset.div_euclid(element))
        };
        let elements = count(object.size / element as usize, "element");
        format!("{index} is out of bounds for {}, which has {elements}", self.name(object))
    }

    fn name(&self, object: &Object<'_>) -> String {
        object
            .variable
            .map_or("a string constant".to_owned(), |variable| quoted(self.program.name(variable.name)))
    }
}
