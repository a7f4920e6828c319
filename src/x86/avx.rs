//! The AVX2 instructions that vector loops use. A `%ymm` register holds eight `int`s, one in each lane.

pub const LANES: i32 = 8;

/// Unless it says otherwise, each works lane by lane, and computes `first OP source`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Avx {
    Add,
    Subtract,
    Multiply,
    And,
    Or,
    Xor,
    /// Each lane of `first` by the count in that lane of `source`.
    ShiftLeftEach,
    ShiftRightEach,
    Minimum,
    Maximum,
    /// All ones where the comparison holds, and else zero.
    Equal,
    Greater,
    /// The 64-bit products of the even lanes.
    MultiplyWide,
    /// Narrow `int`s to 16 bits, and those to bytes, in each half of a register.
    PackInts,
    PackShorts,
    /// Takes from `source` the lanes whose bits are set in the immediate.
    Blend,
    /// Each group of four bits of the immediate chooses a half.
    PermuteHalves,
    /// Each pair of bits of the immediate chooses a lane, in each half of `source`.
    Shuffle,
    /// These shift `source` by the immediate. The last works on pairs of lanes.
    ShiftLeft,
    ShiftRight,
    ShiftRightWide,
    Load,
    /// Widens eight bytes.
    LoadChars,
    /// Copies one `int` into every lane.
    Broadcast,
    Store,
    StoreChars,
    /// Between the first lane and an ordinary register.
    FromRegister,
    ToRegister,
}

/// Which operands an instruction has, and which fields of its encoding hold them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum VexForm {
    /// The target is in `reg`, the source in `base`, and the first operand in the prefix.
    Binary,
    /// The same with no first operand.
    Unary,
    /// The source is in `reg`, and the target in `base`.
    Outward,
    /// The target is in the prefix, and `reg` has these three more bits of opcode.
    Shift(u8),
}

pub struct Description {
    pub name: &'static str,
    /// As the processor's manual writes it: a prefix, the escape bytes, and the opcode.
    pub opcode: &'static [u8],
    pub form: VexForm,
}

impl Avx {
    pub fn description(self) -> Description {
        use VexForm::*;
        let (name, opcode, form): (&str, &[u8], VexForm) = match self {
            Avx::Add => ("vpaddd", b"\x66\x0f\xfe", Binary),
            Avx::Subtract => ("vpsubd", b"\x66\x0f\xfa", Binary),
            Avx::Multiply => ("vpmulld", b"\x66\x0f\x38\x40", Binary),
            Avx::And => ("vpand", b"\x66\x0f\xdb", Binary),
            Avx::Or => ("vpor", b"\x66\x0f\xeb", Binary),
            Avx::Xor => ("vpxor", b"\x66\x0f\xef", Binary),
            Avx::ShiftLeftEach => ("vpsllvd", b"\x66\x0f\x38\x47", Binary),
            Avx::ShiftRightEach => ("vpsravd", b"\x66\x0f\x38\x46", Binary),
            Avx::Minimum => ("vpminsd", b"\x66\x0f\x38\x39", Binary),
            Avx::Maximum => ("vpmaxsd", b"\x66\x0f\x38\x3d", Binary),
            Avx::Equal => ("vpcmpeqd", b"\x66\x0f\x76", Binary),
            Avx::Greater => ("vpcmpgtd", b"\x66\x0f\x66", Binary),
            Avx::MultiplyWide => ("vpmuldq", b"\x66\x0f\x38\x28", Binary),
            Avx::PackInts => ("vpackssdw", b"\x66\x0f\x6b", Binary),
            Avx::PackShorts => ("vpacksswb", b"\x66\x0f\x63", Binary),
            Avx::Blend => ("vpblendd", b"\x66\x0f\x3a\x02", Binary),
            Avx::PermuteHalves => ("vperm2i128", b"\x66\x0f\x3a\x46", Binary),
            Avx::Shuffle => ("vpshufd", b"\x66\x0f\x70", Unary),
            Avx::ShiftLeft => ("vpslld", b"\x66\x0f\x72", Shift(6)),
            Avx::ShiftRight => ("vpsrad", b"\x66\x0f\x72", Shift(4)),
            Avx::ShiftRightWide => ("vpsrlq", b"\x66\x0f\x73", Shift(2)),
            Avx::Load => ("vmovdqu", b"\xf3\x0f\x6f", Unary),
            Avx::LoadChars => ("vpmovsxbd", b"\x66\x0f\x38\x21", Unary),
            Avx::Broadcast => ("vpbroadcastd", b"\x66\x0f\x38\x58", Unary),
            Avx::Store => ("vmovdqu", b"\xf3\x0f\x7f", Outward),
            Avx::StoreChars => ("vmovq", b"\x66\x0f\xd6", Outward),
            Avx::FromRegister => ("vmovd", b"\x66\x0f\x6e", Unary),
            Avx::ToRegister => ("vmovd", b"\x66\x0f\x7e", Outward),
        };
        Description { name, opcode, form }
    }
}

/// A vector register, by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ymm(pub u8);

/// An instruction, with the operands that it has beyond a source and a target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Vector {
    pub op: Avx,
    pub first: Option<Ymm>,
    pub immediate: Option<u8>,
}
