//! Boba's four types, and stacks of them.
//!
//! Stacks are nodes of one tree whose root is the empty stack, so equal stacks are the same node.
//! Saving a stack at a branch and comparing two at a join take constant time at any depth.

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Int,
    Bool,
    Char,
    Ptr,
}

impl Type {
    pub fn named(name: &str) -> Option<Type> {
        [Type::Int, Type::Bool, Type::Char, Type::Ptr].into_iter().find(|kind| kind.name() == name)
    }

    pub fn name(self) -> &'static str {
        ["int", "bool", "char", "ptr"][self as usize]
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A node of [`Stacks`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stack(u32);

impl Stack {
    pub const EMPTY: Stack = Stack(0);
}

pub struct Stacks {
    nodes: Vec<Node>,
}

#[derive(Default)]
struct Node {
    /// The stack below, and the type on top of it.
    popped: Option<(Stack, Type)>,
    /// What pushing each type has given.
    pushed: [Option<Stack>; 4],
    depth: usize,
}

impl Stacks {
    pub fn new() -> Self {
        Stacks { nodes: vec![Node::default()] }
    }

    pub fn push(&mut self, stack: Stack, top: Type) -> Stack {
        let (fresh, depth) = (Stack(self.nodes.len() as u32), self.depth(stack) + 1);
        let pushed = *self.nodes[stack.0 as usize].pushed[top as usize].get_or_insert(fresh);
        if pushed == fresh {
            self.nodes.push(Node { popped: Some((stack, top)), pushed: [None; 4], depth });
        }
        pushed
    }

    pub fn pop(&self, stack: Stack) -> Option<(Stack, Type)> {
        self.nodes[stack.0 as usize].popped
    }

    pub fn depth(&self, stack: Stack) -> usize {
        self.nodes[stack.0 as usize].depth
    }

    /// Up to `count` types from the top, with the top last.
    pub fn top(&self, stack: Stack, count: usize) -> Vec<Type> {
        let downwards = core::iter::successors(self.pop(stack), |&(below, _)| self.pop(below));
        let mut types: Vec<Type> = downwards.map(|(_, kind)| kind).take(count).collect();
        types.reverse();
        types
    }

    /// Such as `[int ptr]`, with the top last. A very deep stack loses its bottom.
    pub fn show(&self, stack: Stack) -> String {
        const SHOWN: usize = 32;
        let names: Vec<&str> = self.top(stack, SHOWN).into_iter().map(Type::name).collect();
        match self.depth(stack).saturating_sub(SHOWN) {
            0 => alloc::format!("[{}]", names.join(" ")),
            hidden => alloc::format!("[({hidden} more) {}]", names.join(" ")),
        }
    }
}
