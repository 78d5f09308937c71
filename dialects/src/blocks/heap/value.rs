//! The values of the blocks language.

/// An index into the compiled program's names.
pub type Name = u32;
/// An index into the compiled program's code blocks.
pub type UnitId = u32;
/// An index into the heap's scopes.
pub type ScopeId = u32;

/// A type, as written before a vacancy's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Int,
    Float,
    Char,
    Ptr,
    Null,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Print,
    Length,
    Random,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Value {
    #[default]
    Null,
    Int(i64),
    Float(f64),
    Char(char),
    Scope(ScopeId),
    /// A dynamic block. Its scope holds its baked values, and has the scope of its definition as
    /// parent.
    Dynamic(UnitId, ScopeId),
    Builtin(Builtin),
}

impl Value {
    pub fn kind(self) -> Kind {
        match self {
            Self::Null => Kind::Null,
            Self::Int(_) => Kind::Int,
            Self::Float(_) => Kind::Float,
            Self::Char(_) => Kind::Char,
            Self::Scope(_) | Self::Dynamic(..) | Self::Builtin(_) => Kind::Ptr,
        }
    }

    pub fn is_true(self) -> bool {
        !matches!(
            self,
            Self::Null | Self::Int(0) | Self::Float(0.0) | Self::Char('\0')
        )
    }

    pub fn scope(self) -> Option<ScopeId> {
        if let Self::Scope(scope) | Self::Dynamic(_, scope) = self {
            Some(scope)
        } else {
            None
        }
    }
}

impl Kind {
    /// Whether a variable of this type may be given the value. Any variable may be given null, and
    /// one that holds null may be given anything.
    pub fn accepts(self, value: Value) -> bool {
        self == value.kind() || self == Self::Null || value == Value::Null
    }

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}
