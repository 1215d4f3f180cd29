//! Turns a function's tail calls to itself into a loop.
//!
//! Needs normal form, and guarantees it.

use crate::passes::common::tidy::tidy;
use crate::ssa::*;

pub fn loop_tail_calls(module: &mut Module) {
    for id in module.function_ids() {
        module.edit(id, |module, function| {
            let calls_itself =
                |block: &Block| block.tail_call(&module.sites) == Some(Callee::Direct(id));
            if !function.blocks.iter().any(calls_itself) {
                return;
            }
            let body = std::mem::take(&mut function[Function::ENTRY]);
            let params: Vec<Value> =
                body.params.iter().map(|&param| function.add_value_like(param)).collect();
            let header = function.add_block(body);
            function[Function::ENTRY] =
                Block { exit: Exit::jump(header, &params), params, ..Block::default() };
            for block in function.blocks.iter_mut().filter(|block| calls_itself(block)) {
                let call = block.insts.pop().expect("the block ends in a call");
                block.exit = Exit::jump(header, &call.args);
            }
            tidy(function);
        });
    }
}
