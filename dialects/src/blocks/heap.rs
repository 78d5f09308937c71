//! Values, and the scopes that they point to. Scopes may form cycles, so they are swept.

use std::collections::HashMap;

use bloks_engine::limits::{self, Limit};

use super::builtins::Builtin;
use super::code::{Kind, Name, UnitId};

pub type ScopeId = u32;

const SCOPE_BYTES: usize = size_of::<Scope>() + 96;
/// With room for a name, and for the list's spare capacity.
const ITEM_BYTES: usize = 2 * size_of::<Value>();
const FIRST_SWEEP: usize = 4 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Value {
    #[default]
    Null,
    Int(i64),
    Float(f64),
    Char(char),
    Scope(ScopeId),
    /// Its scope holds what was baked into it, and stands inside the one where it was defined.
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
    /// Null fits anywhere, and takes anything.
    pub fn accepts(self, value: Value) -> bool {
        self == value.kind() || self == Self::Null || value == Value::Null
    }

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Scope {
    pub parent: Option<ScopeId>,
    pub items: Vec<Value>,
    pub names: HashMap<Name, usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Heap {
    scopes: Vec<Scope>,
    free: Vec<ScopeId>,
    /// What was alive at the last sweep, and that with all made since.
    live_bytes: usize,
    pub bytes: usize,
}

impl std::ops::Index<ScopeId> for Heap {
    type Output = Scope;

    fn index(&self, id: ScopeId) -> &Scope {
        &self.scopes[id as usize]
    }
}

impl Heap {
    pub fn create(&mut self, parent: Option<ScopeId>, items: Vec<Value>) -> Result<ScopeId, Limit> {
        if items.len() > limits::LIST_ITEMS {
            return Err(Limit::ListItems);
        }
        self.bytes += SCOPE_BYTES + items.len() * ITEM_BYTES;
        let id = self.free.pop().unwrap_or_else(|| {
            self.scopes.push(Scope::default());
            self.scopes.len() as ScopeId - 1
        });
        self.scopes[id as usize] = Scope {
            parent,
            items,
            names: HashMap::new(),
        };
        Ok(id)
    }

    pub fn add(&mut self, id: ScopeId, name: Option<Name>, value: Value) -> Result<(), Limit> {
        let scope = &mut self.scopes[id as usize];
        scope
            .names
            .extend(name.map(|name| (name, scope.items.len())));
        scope.items.push(value);
        self.bytes += ITEM_BYTES;
        if scope.items.len() > limits::LIST_ITEMS {
            Err(Limit::ListItems)
        } else {
            Ok(())
        }
    }

    pub fn replace(&mut self, id: ScopeId, position: usize, value: Value) {
        self.scopes[id as usize].items[position] = value;
    }

    /// The scope and those around it, the nearest first.
    pub fn cascade(&self, from: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(from), |inner| self[*inner].parent)
    }

    /// The characters of a scope that holds nothing else.
    pub fn text_of(&self, value: Value) -> Option<String> {
        let Value::Scope(id) = value else { return None };
        let letters = self[id].items.iter().map(|item| {
            if let Value::Char(letter) = item {
                Some(*letter)
            } else {
                None
            }
        });
        letters.filter(|letter| *letter != Some('\0')).collect()
    }

    pub fn needs_sweeping(&self) -> bool {
        self.bytes > FIRST_SWEEP + self.live_bytes + self.live_bytes.min(limits::VALUE_BYTES / 4)
    }

    /// Frees what the roots do not lead to. `other_bytes` count towards the limit too.
    pub fn sweep(&mut self, mut roots: Vec<ScopeId>, other_bytes: usize) -> Result<(), Limit> {
        let mut is_alive = vec![false; self.scopes.len()];
        self.bytes = other_bytes;
        while let Some(id) = roots.pop() {
            if !std::mem::replace(&mut is_alive[id as usize], true) {
                let scope = &self.scopes[id as usize];
                self.bytes += SCOPE_BYTES + scope.items.len() * ITEM_BYTES;
                roots.extend(
                    scope
                        .items
                        .iter()
                        .filter_map(|item| item.scope())
                        .chain(scope.parent)
                        .filter(|next| !is_alive[*next as usize]),
                );
            }
        }
        self.free = (0..self.scopes.len() as ScopeId)
            .filter(|id| !is_alive[*id as usize])
            .collect();
        self.free
            .iter()
            .for_each(|id| self.scopes[*id as usize] = Scope::default());
        self.live_bytes = self.bytes;
        if self.bytes > limits::VALUE_BYTES {
            Err(Limit::Values)
        } else {
            Ok(())
        }
    }
}
