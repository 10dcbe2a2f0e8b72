//! A packing in progress: obstacles, stock, and the free space as maximal empty rectangles.

use std::sync::Arc;

use super::action::{Action, EdgeDegree};
use super::block::{AXES, Block, ENDS};
use super::obstacles::{Obstacles, WALLS};
use super::problem::Problem;
use super::stock::Stock;

/// A maximal empty rectangle that some remaining piece fits. Every corner-occupying action lies
/// in a corner of one.
#[derive(Clone, Copy)]
pub(super) struct Space {
    pub block: Block,
    /// A kind that fits. While it is in stock, the space need not be tested again.
    witness: u32,
    /// False once no piece is known to touch two opposite sides. Only a new neighbour changes that.
    pub may_be_spanned: bool,
}

#[derive(Clone)]
pub(super) struct Board {
    pub obstacles: Obstacles,
    pub stock: Stock,
    pub spaces: Vec<Space>,
    pub edge_degree: EdgeDegree,
    /// The piece that each action of this board placed; their blocks are the last obstacles.
    pub pieces: Vec<u32>,
    /// What those actions cover, as [`Catalogue::area`](super::stock::Catalogue::area) counts it.
    pub area: u64,
    /// A hash of the set of those actions, whatever their order.
    pub fingerprint: u128,
    /// Working lists of [`Board::obstruct`], kept for their capacity.
    cut: Vec<Block>,
    parts: Vec<Block>,
    neighbours: Vec<Block>,
}

impl Board {
    pub(super) fn new(problem: &Problem, edge_degree: EdgeDegree) -> Self {
        let mut board = Self {
            obstacles: Obstacles::walls_around(&problem.room, problem.instance.piece_count()),
            stock: Stock::full(Arc::clone(&problem.catalogue)),
            spaces: Vec::new(),
            edge_degree,
            pieces: Vec::new(),
            area: 0,
            fingerprint: 0,
            cut: Vec::new(),
            parts: Vec::new(),
            neighbours: Vec::new(),
        };
        board.spaces.extend(usable(problem.room, &board.stock));
        for &obstacle in &problem.obstacles {
            board.obstruct(obstacle);
        }
        board
    }

    /// Becomes equal to `other`, a board of the same problem, without allocating.
    pub(super) fn reset_to(&mut self, other: &Self) {
        self.obstacles.reset_to(&other.obstacles);
        self.stock.reset_to(&other.stock);
        self.spaces.clone_from(&other.spaces);
        self.pieces.clone_from(&other.pieces);
        self.area = other.area;
        self.fingerprint = other.fingerprint;
    }

    /// The number of pieces in the container.
    pub(super) fn packed_count(&self) -> usize {
        self.obstacles.blocks().len() - WALLS
    }

    /// Each piece that this board's actions placed, with its block.
    pub(super) fn placed(&self) -> impl Iterator<Item = (u32, Block)> + '_ {
        let blocks = self.obstacles.blocks();
        self.pieces.iter().copied().zip(blocks[blocks.len() - self.pieces.len()..].iter().copied())
    }

    pub(super) fn place(&mut self, action: &Action) {
        self.stock.take(action.kind);
        self.pieces.push(action.piece);
        self.area += self.stock.catalogue.area(action.block.size());
        self.fingerprint ^= fingerprint_of(action);
        self.obstruct(action.block);
    }

    /// Splits the spaces that `block` cuts, and drops those that nothing fits any more.
    fn obstruct(&mut self, block: Block) {
        let Self { obstacles, stock, spaces, cut, parts, neighbours, .. } = self;
        obstacles.push(block);
        cut.clear();
        neighbours.clear();
        let mut index = 0;
        while let Some(space) = spaces.get_mut(index) {
            let separation = space.block.separation(&block, 0).max(space.block.separation(&block, 1));
            if separation < 0 {
                cut.push(spaces.swap_remove(index).block);
                continue;
            }
            if !stock.has(space.witness) {
                let Some(shape) = stock.fitting(space.block.size()).next() else {
                    spaces.swap_remove(index);
                    continue;
                };
                space.witness = shape.kind;
            }
            if separation == 0 {
                space.may_be_spanned = true;
                neighbours.push(space.block);
            }
            index += 1;
        }
        // A part lies against one side of the block, and so does any space that could contain it.
        for axis in AXES {
            for end in ENDS {
                parts.clear();
                parts.extend(cut.iter().filter_map(|space| space.beyond(&block, axis, end)));
                for (index, part) in parts.iter().enumerate() {
                    let mut others = parts[..index].iter().chain(&parts[index + 1..]).chain(neighbours.iter());
                    if !others.any(|other| other.contains(part)) {
                        spaces.extend(usable(*part, stock));
                    }
                }
            }
        }
    }
}

fn usable(block: Block, stock: &Stock) -> Option<Space> {
    let shape = stock.fitting(block.size()).next()?;
    Some(Space { block, witness: shape.kind, may_be_spanned: true })
}

/// 128 well-mixed bits. The kind and the width tell the shape.
pub(super) fn fingerprint_of(action: &Action) -> u128 {
    let [[x, y], [right, _]] = action.block.ends;
    let words = [x as u64, y as u64, right as u64, u64::from(action.kind)];
    let half = |seed: u64| {
        words.iter().fold(seed, |state, &word| {
            let product = u128::from(state ^ word) * 0x9E37_79B9_7F4A_7C15;
            (product >> 64) as u64 ^ product as u64
        })
    };
    u128::from(half(0x243F_6A88_85A3_08D3)) << 64 | u128::from(half(0xB7E1_5162_8AED_2A6A))
}
