//! A hash of a layout that is the same in every build, as saved runs are replayed from it.

use crate::model::Placement;

/// The standard library's hasher would not do: its algorithm may change with any release.
pub(super) fn fingerprint(placements: &[Placement]) -> u64 {
    let words = |placement: &Placement| {
        let position @ [x, y] = placement.position();
        [placement.piece as u64, position.len() as u64, x.to_bits(), y.to_bits()]
    };
    sip_hash(placements.iter().flat_map(words))
}

/// Aumasson and Bernstein's SipHash-1-3 of little-endian `words`, with a key of zero.
fn sip_hash(words: impl IntoIterator<Item = u64>) -> u64 {
    let mut state = [*b"somepseu", *b"dorandom", *b"lygenera", *b"tedbytes"].map(u64::from_be_bytes);
    let mut absorb = |word: u64| {
        state[3] ^= word;
        round(&mut state);
        state[0] ^= word;
    };
    let mut bytes = 0_u64;
    for word in words {
        absorb(word);
        bytes += 8;
    }
    absorb(bytes << 56);
    state[2] ^= 0xFF;
    (0..3).for_each(|_| round(&mut state));
    state.into_iter().fold(0, |hash, word| hash ^ word)
}

fn round(state: &mut [u64; 4]) {
    for (sum, term, term_turn, sum_turn) in [(0, 1, 13, 32), (2, 3, 16, 0), (0, 3, 21, 0), (2, 1, 17, 32)] {
        state[sum] = state[sum].wrapping_add(state[term]);
        state[term] = state[term].rotate_left(term_turn) ^ state[sum];
        state[sum] = state[sum].rotate_left(sum_turn);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The values are CPython's, whose hash of bytes is this one when `PYTHONHASHSEED` is 0.
    #[test]
    fn it_is_sip_hash_1_3() {
        assert_eq!(sip_hash([0x0706_0504_0302_0100]), 0xEAD4_11E6_7EBE_2EEA);
        assert_eq!(fingerprint(&[Placement::new(3, false, 0.0, [1.5, -2.0])]), 0x68CE_FDD0_1ECA_52E6);
    }
}
