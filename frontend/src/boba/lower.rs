//! The syntax tree to the stack IR.
//!
//! Needs a program that the checker has passed. Gives only the functions and data that `start` can
//! reach. The IR has a stack too, so most words become one operation, and a cast becomes none.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use super::ast::{Arm, Guard, Term, TermKind};
use super::primitive::Meaning;
use super::symbols::{Context, SymbolId, Symbols, Word};
use super::types::Type;
use crate::ir::{
    self, Block, BlockId, Data, DataId, Exit, FunctionId, LocalId, Op, Program, Width, WordOp,
};
use crate::source::Span;

/// Programs rely on writing a whole word at the last byte of a buffer.
const SPARE_BYTES: u64 = 8;

pub fn lower(symbols: &Symbols, start: SymbolId) -> Program {
    let mut reached = Reached::default();
    let start_id = reached.function(start);
    let mut functions = Vec::new();
    while let Some(context) = reached.queue.get(functions.len()).and_then(|&id| symbols.context(id))
    {
        functions.push(Lowering::new(context, &mut reached).function());
    }
    let entry = FunctionId::new(functions.len());
    let context = symbols.context(start).expect("`start` is a function");
    functions.push(Lowering::new(context, &mut reached).entry(start_id));
    Program { functions, entry, data: reached.data, ..Program::default() }
}

/// What the code so far refers to, numbered in the order of first use.
#[derive(Default)]
struct Reached {
    queue: Vec<SymbolId>,
    functions: BTreeMap<SymbolId, FunctionId>,
    data: Vec<Data>,
    buffers: BTreeMap<SymbolId, DataId>,
    division_message: Option<DataId>,
}

impl Reached {
    fn function(&mut self, id: SymbolId) -> FunctionId {
        *self.functions.entry(id).or_insert_with(|| {
            self.queue.push(id);
            FunctionId::new(self.queue.len() - 1)
        })
    }

    fn buffer(&mut self, id: SymbolId, size: i64) -> DataId {
        let zeroed = Data::Zeroed(size.cast_unsigned() + SPARE_BYTES);
        *self.buffers.entry(id).or_insert_with(|| add(&mut self.data, zeroed))
    }

    fn division_message(&mut self) -> DataId {
        *self.division_message.get_or_insert_with(|| add_text(&mut self.data, b"Division by zero"))
    }
}

fn add(data: &mut Vec<Data>, item: Data) -> DataId {
    data.push(item);
    DataId::new(data.len() - 1)
}

/// Each literal has bytes of its own, so that writing to one changes no other.
fn add_text(data: &mut Vec<Data>, text: &[u8]) -> DataId {
    add(data, Data::Bytes([text, &[0]].concat()))
}

struct Lowering<'a, 'b> {
    context: Context<'a>,
    reached: &'b mut Reached,
    blocks: Vec<Block>,
    current: BlockId,
}

impl<'a, 'b> Lowering<'a, 'b> {
    fn new(context: Context<'a>, reached: &'b mut Reached) -> Self {
        let mut lowering = Lowering { context, reached, blocks: Vec::new(), current: BlockId(0) };
        lowering.new_block();
        lowering
    }

    fn function(mut self) -> ir::Function {
        let Context { name, function, .. } = self.context;
        self.terms(&function.body);
        self.exit(Exit::Return, function.last_word);
        ir::Function {
            name: name.text.clone(),
            span: name.span,
            parameter_count: function.parameters.len() as u32,
            locals: vec![ir::Type::Word; function.parameters.len()],
            result: function.result.map(|_| ir::Type::Word),
            prefers_inlining: function.is_inline,
            blocks: self.blocks,
            ..ir::Function::default()
        }
    }

    /// Calls `start`. The initial stack holds the count of arguments, then a pointer to each.
    fn entry(mut self, start: FunctionId) -> ir::Function {
        let (span, function) = (self.context.name.span, self.context.function);
        for &(kind, _) in &function.parameters {
            self.emit(Op::LoadLocal(LocalId(0)), span);
            if kind == Type::Ptr {
                self.emit(Op::Word(8), span);
                self.emit(Op::WordBinary(WordOp::Add), span);
            }
            self.emit(Op::Load(Width::Word), span);
        }
        self.emit(Op::CallFunction(start), span);
        if function.result.is_none() {
            self.emit(Op::Word(0), span);
        }
        self.exit(Exit::Return, span);
        ir::Function {
            span,
            parameter_count: 1,
            locals: vec![ir::Type::Word],
            result: Some(ir::Type::Word),
            blocks: self.blocks,
            ..ir::Function::default()
        }
    }

    fn terms(&mut self, terms: &[Term]) {
        for &Term { ref kind, span } in terms {
            match kind {
                TermKind::Literal(_, value) => self.emit(Op::Word(*value), span),
                TermKind::String(text) => {
                    let data = add_text(&mut self.reached.data, text);
                    self.emit(Op::DataAddress(data), span);
                }
                TermKind::Word(name) => self.word(name, span),
                TermKind::Syscall(count) => self.emit(Op::Syscall(*count), span),
                TermKind::Reff(name) => {
                    let Some(Word::Function(id, _)) = self.context.resolve(&name.text) else {
                        unreachable!("the checker lets `reff` name only a function")
                    };
                    let function = self.reached.function(id);
                    self.emit(Op::FunctionAddress(function), span);
                }
                TermKind::Debug => {}
                TermKind::If(arms) => self.if_chain(arms),
                TermKind::While { condition, body } => self.while_loop(condition, body, span),
            }
        }
    }

    fn word(&mut self, name: &str, span: Span) {
        let op = match self.context.resolve(name).expect("the checker has resolved every word") {
            Word::Parameter(index, _) => Op::LoadLocal(LocalId::new(index)),
            Word::Function(id, _) => Op::CallFunction(self.reached.function(id)),
            Word::Constant(value) => Op::Word(value),
            Word::Buffer { id, size } => Op::DataAddress(self.reached.buffer(id, size)),
            Word::Primitive(primitive) => match primitive.meaning {
                Meaning::Op(op) => op,
                Meaning::Division(operator) => {
                    self.refuse_zero(span);
                    Op::WordBinary(operator)
                }
                Meaning::Cast => return,
                Meaning::Traceback => return self.traceback(span),
            },
        };
        self.emit(op, span);
    }

    fn refuse_zero(&mut self, span: Span) {
        let last = self.blocks[self.current.index()].ops.last();
        if matches!(last, Some((Op::Word(divisor), _)) if *divisor != 0) {
            return;
        }
        self.emit(Op::Pick(0), span);
        let otherwise = self.branch(span);
        let then = core::mem::replace(&mut self.current, otherwise);
        let message = self.reached.division_message();
        self.emit(Op::DataAddress(message), span);
        self.exit(Exit::Traceback, span);
        self.current = then;
    }

    /// To the checker `traceback` comes back like any other word. A branch that is always taken
    /// keeps what follows it reachable, and so well typed, until the optimiser removes it.
    fn traceback(&mut self, span: Span) {
        self.emit(Op::Word(1), span);
        let never = self.branch(span);
        self.exit(Exit::Traceback, span);
        self.current = never;
        self.emit(Op::Drop, span);
    }

    fn if_chain(&mut self, arms: &[Arm]) {
        let mut arm_ends = Vec::new();
        for Arm { guard, keyword, body } in arms {
            if let Guard::Elif(condition) = guard {
                self.terms(condition);
            }
            let otherwise = (!matches!(guard, Guard::Else)).then(|| self.branch(*keyword));
            self.terms(body);
            if let Some(otherwise) = otherwise {
                arm_ends.push(core::mem::replace(&mut self.current, otherwise));
            }
        }
        let join = self.new_block();
        for end in arm_ends.into_iter().chain([self.current]) {
            self.blocks[end.index()].exit = (Exit::Jump(join), arms[0].keyword);
        }
        self.current = join;
    }

    fn while_loop(&mut self, condition: &[Term], body: &[Term], span: Span) {
        let head = self.new_block();
        self.exit(Exit::Jump(head), span);
        self.current = head;
        self.terms(condition);
        let after = self.branch(span);
        self.terms(body);
        self.exit(Exit::Jump(head), span);
        self.current = after;
    }

    /// Goes on where the flag on top is true, and gives the block for where it is false.
    fn branch(&mut self, span: Span) -> BlockId {
        let (then, otherwise) = (self.new_block(), self.new_block());
        self.exit(Exit::Branch { then, otherwise }, span);
        self.current = then;
        otherwise
    }

    fn new_block(&mut self) -> BlockId {
        self.blocks.push(Block { ops: Vec::new(), exit: (Exit::Return, Span::default()) });
        BlockId::new(self.blocks.len() - 1)
    }

    fn emit(&mut self, op: Op, span: Span) {
        self.blocks[self.current.index()].ops.push((op, span));
    }

    fn exit(&mut self, exit: Exit, span: Span) {
        self.blocks[self.current.index()].exit = (exit, span);
    }
}
