//! The parts that statements play in the shape of a file.

/// The part that a statement plays in the shape of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Plain,
    Include,
    Block,
    If,
    ElseIf,
    Else,
    Repeat,
    Choose,
    Option,
    End,
}

impl Role {
    /// Whether it needs an `end`.
    pub fn opens(self) -> bool {
        matches!(self, Self::Block | Self::If | Self::Repeat | Self::Choose)
    }

    /// Whether it starts another branch of the `if` or `choose` that is open.
    pub fn is_arm(self) -> bool {
        matches!(self, Self::ElseIf | Self::Else | Self::Option)
    }
}
