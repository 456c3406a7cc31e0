//! The tree of namespaces, which hold constants, macros and other namespaces.
//!
//! Each file is a root. A plain name is looked for in a namespace and in those that it uses, then
//! in the same way in each one around it. Use is not transitive.

use std::collections::{BTreeSet, HashMap};
use std::iter;
use std::rc::Rc;

use super::lexer::{Symbol, Tokens};
use super::names::Field;
use super::origins::{OriginId, Place};

/// Ids rise in the order of definition, and among used namespaces the earliest wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NamespaceId(usize);

#[derive(Clone)]
pub enum Item {
    /// A number's digits.
    Constant(Symbol),
    Macro(Rc<Macro>),
    Namespace(NamespaceId),
}

pub struct Macro {
    pub name: Field,
    /// Each with its position in the list.
    pub parameters: HashMap<Symbol, usize>,
    pub body: Tokens,
    /// That of its body, which a pasted name need not share.
    pub origin: OriginId,
    /// Where the names in its body are looked for.
    pub namespace: NamespaceId,
}

#[derive(Default)]
struct Namespace {
    parent: Option<NamespaceId>,
    items: HashMap<Symbol, (Item, Place)>,
    used: BTreeSet<NamespaceId>,
}

#[derive(Default)]
pub struct Namespaces(Vec<Namespace>);

impl Namespaces {
    pub fn add(&mut self, parent: Option<NamespaceId>) -> NamespaceId {
        self.0.push(Namespace { parent, ..Namespace::default() });
        NamespaceId(self.0.len() - 1)
    }

    pub fn define(&mut self, within: NamespaceId, name: Symbol, item: Item, place: Place) {
        self.0[within.0].items.insert(name, (item, place));
    }

    /// Whether it was not used already.
    pub fn add_use(&mut self, user: NamespaceId, used: NamespaceId) -> bool {
        self.0[user.0].used.insert(used)
    }

    /// What the namespace itself defines under the name, and where.
    pub fn member(&self, within: NamespaceId, name: Symbol) -> Option<&(Item, Place)> {
        self.0[within.0].items.get(&name)
    }

    /// A constant or macro by its plain name. At each level, a constant hides a macro.
    pub fn find(&self, from: NamespaceId, name: Symbol) -> Option<&Item> {
        self.outwards(from).find_map(|level| {
            let constant = self.named(level, name).find(|it| matches!(it, Item::Constant(_)));
            constant.or_else(|| self.named(level, name).find(|it| matches!(it, Item::Macro(_))))
        })
    }

    pub fn find_namespace(&self, from: NamespaceId, name: Symbol) -> Option<NamespaceId> {
        self.outwards(from).flat_map(|level| self.named(level, name)).find_map(|item| match item {
            Item::Namespace(id) => Some(*id),
            _ => None,
        })
    }

    /// The names that the namespace itself defines.
    pub fn members(&self, within: NamespaceId) -> impl Iterator<Item = Symbol> {
        self.0[within.0].items.keys().copied()
    }

    /// The namespaces that a search for a plain name goes through.
    pub fn visible(&self, from: NamespaceId) -> impl Iterator<Item = NamespaceId> {
        self.outwards(from).flat_map(|level| self.with_used(level))
    }

    fn outwards(&self, from: NamespaceId) -> impl Iterator<Item = NamespaceId> {
        iter::successors(Some(from), |id| self.0[id.0].parent)
    }

    fn with_used(&self, level: NamespaceId) -> impl Iterator<Item = NamespaceId> {
        iter::once(level).chain(self.0[level.0].used.iter().copied())
    }

    fn named(&self, level: NamespaceId, name: Symbol) -> impl Iterator<Item = &Item> {
        self.with_used(level).filter_map(move |id| Some(&self.member(id, name)?.0))
    }
}
