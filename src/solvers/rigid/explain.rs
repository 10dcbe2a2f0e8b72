//! Puts a placement's contacts and destruction into terms, marks and shares.

use std::cmp::Reverse;

use super::board::Board;
use super::columns::hold_of;
use super::contacts::{Contact, Hold, contacts_of};
use crate::solvers::polygons::figure::Figure;
use crate::solvers::polygons::problem::Stance;
use crate::solvers::{Control, Stopped};
use crate::text::{counted, grouped};
use crate::trace::{Explanation, Mark, Share, Term};

/// The type of `stance` and its destruction, counted afresh from the definition.
pub(super) fn destruction(stance: &Stance, board: &Board, control: &Control) -> Result<Explanation, Stopped> {
    let problem = &board.problem;
    let contacts = contacts_of(stance, &board.field, problem);
    let mark = |contact: &Contact| match *contact {
        Contact::SideOnSide(ends) => Mark::Support(ends.map(|end| problem.point(end))),
        Contact::VertexOnVertex(at) => Mark::Support([problem.point(at); 2]),
        Contact::VertexOnSide(at) => Mark::Contact([problem.point(at); 2]),
    };
    let mut marks: Vec<_> = contacts.iter().map(mark).collect();

    let (mut covered, mut other) = (Figure::default(), Figure::default());
    problem.cover(stance, &mut covered);
    let is_last_copy = board.copies_left[stance.kind as usize] == 1;
    let mut overlapped = vec![0; problem.kinds.len()];
    for rigid in board.candidates() {
        control.check()?;
        problem.cover(&rigid.stance, &mut other);
        let overlaps = covered.overlaps_any(&other, &other.parts, problem.slack);
        overlapped[rigid.stance.kind as usize] += usize::from(overlaps);
        if overlaps && !problem.is_same_region(stance, &rigid.stance) {
            marks.push(Mark::Blocked(board.placement_of(&rigid.stance)));
        } else if !overlaps && is_last_copy && rigid.stance.kind == stance.kind {
            marks.push(Mark::Spent(board.placement_of(&rigid.stance)));
        }
    }

    let own = Share { piece: board.placement_of(stance).piece, amount: board.flexibility(stance.kind), is_own: true };
    let loss = |(piece, &copies): (usize, &usize)| {
        let other_copies = copies - usize::from(piece == own.piece);
        Share { piece, amount: other_copies * overlapped[problem.kind_of[piece] as usize], is_own: false }
    };
    let mut shares: Vec<_> =
        board.piece_copies_left.iter().enumerate().map(loss).filter(|share| share.amount > 0).collect();
    shares.sort_by_key(|share| Reverse(share.amount));
    let lost: usize = shares.iter().map(|share| share.amount).sum();
    let hold = hold_of(stance, &contacts, board);
    let working =
        format!("this piece's own {} + {} of others that it overlaps", counted(own.amount, "placement"), grouped(lost));
    let terms = vec![
        Term::new("Placement type", Hold::NAMES[hold as usize], hold.description()),
        Term::new("Destruction", grouped(own.amount + lost), working),
    ];
    shares.insert(0, own);
    Ok(Explanation { terms, marks, shares, ..Explanation::default() })
}

/// Adds the basic algorithm's completion, which goes on from `board` by one move to `completed`.
pub(super) fn add_potential(explanation: &mut Explanation, board: &Board, completed: &Board) {
    let ghosts = &completed.placements[board.placements.len() + 1..];
    explanation.marks.extend(ghosts.iter().copied().map(Mark::Ghost));
    let left_over = completed.problem.instance.piece_count() - completed.placements.len();
    let term = Term::of_completion("Potential", completed.placements.len().to_string(), ghosts.len(), left_over);
    explanation.terms.insert(0, term);
}
