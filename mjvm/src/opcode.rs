//! The instruction table, from which the assembler and the decoder take all three encodings.

use crate::Edition;

/// Marks an instruction that an edition lacks; no machine has an opcode 0.
const NONE: u8 = 0;

macro_rules! opcodes {
    ($($name:ident $mnemonic:literal $handout:tt $classic:tt $extended:tt;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Opcode { $($name),* }

        /// In the order of [`Opcode`]; the bytes are in the order of [`Edition`].
        const TABLE: &[(Opcode, &str, [u8; 3])] =
            &[$((Opcode::$name, $mnemonic, [$handout, $classic, $extended])),*];
    };
}

opcodes! {
    //                      handout classic extended
    Load           "load"              1    1    1;
    Load0          "load_0"            2    2    2;
    Load1          "load_1"            3    3    3;
    Load2          "load_2"            4    4    4;
    Load3          "load_3"            5    5    5;
    Store          "store"             6    6    6;
    Store0         "store_0"           7    7    7;
    Store1         "store_1"           8    8    8;
    Store2         "store_2"           9    9    9;
    Store3         "store_3"          10   10   10;
    GetStatic      "getstatic"        11   11   11;
    PutStatic      "putstatic"        12   12   12;
    GetField       "getfield"         13   13   13;
    PutField       "putfield"         14   14   14;
    Const0         "const_0"          15   15   15;
    Const1         "const_1"          16   16   16;
    Const2         "const_2"          17   17   17;
    Const3         "const_3"          18   18   18;
    Const4         "const_4"          19   19   19;
    Const5         "const_5"          20   20   20;
    ConstM1        "const_m1"         21   21   21;
    Const          "const"            22   22   22;
    Add            "add"              23   23   23;
    Sub            "sub"              24   24   24;
    Mul            "mul"              25   25   25;
    Div            "div"              26   26   26;
    Rem            "rem"              27   27   27;
    Neg            "neg"              28   28   28;
    Shl            "shl"              29   29   29;
    Shr            "shr"              30   30   30;
    Inc            "inc"            NONE   31   31;
    New            "new"              31   32   32;
    NewArray       "newarray"         32   33   33;
    Aload          "aload"            33   34   34;
    Astore         "astore"           34   35   35;
    Baload         "baload"           35   36   36;
    Bastore        "bastore"          36   37   37;
    ArrayLength    "arraylength"      37   38   38;
    Pop            "pop"              38   39   39;
    Dup            "dup"            NONE   40   40;
    Dup2           "dup2"           NONE   41   41;
    Jmp            "jmp"              39   42   42;
    Jeq            "jeq"              40   43   43;
    Jne            "jne"              41   44   44;
    Jlt            "jlt"              42   45   45;
    Jle            "jle"              43   46   46;
    Jgt            "jgt"              44   47   47;
    Jge            "jge"              45   48   48;
    Call           "call"             46   49   49;
    Return         "return"           47   50   50;
    Enter          "enter"            48   51   51;
    Exit           "exit"             49   52   52;
    Read           "read"             50   53   53;
    Print          "print"            51   54   54;
    Bread          "bread"            52   55   55;
    Bprint         "bprint"           53   56   56;
    Trap           "trap"             54   57   57;
    Nop            "nop"            NONE   58 NONE;
    InvokeVirtual  "invokevirtual"  NONE NONE   58;
    DupX1          "dup_x1"         NONE NONE   59;
    DupX2          "dup_x2"         NONE NONE   60;
}

impl Opcode {
    pub fn mnemonic(self) -> &'static str {
        TABLE[self as usize].1
    }

    pub fn to_byte(self, edition: Edition) -> Option<u8> {
        Some(TABLE[self as usize].2[edition as usize]).filter(|&byte| byte != NONE)
    }

    pub fn from_byte(byte: u8, edition: Edition) -> Option<Opcode> {
        let mut opcodes = TABLE.iter().map(|row| row.0);
        opcodes.find(|opcode| opcode.to_byte(edition) == Some(byte))
    }
}
