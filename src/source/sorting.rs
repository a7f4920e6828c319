//! Stable sorts for code that is not hot. The standard sort is compiled anew for each type and closure,
//! which slows the build. These all share one instance of it.

use std::cmp::Ordering;

pub fn sort<T: Ord>(items: &mut [T]) {
    sort_by(items, T::cmp);
}

pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_by(items, |a, b| key(a).cmp(&key(b)));
}

pub fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    for (a, b) in sorting_swaps(items.len(), &|a, b| compare(&items[a], &items[b])) {
        items.swap(a, b);
    }
}

/// Also removes the repeats.
pub fn sort_distinct<T: Ord>(items: &mut Vec<T>) {
    sort(items);
    items.dedup();
}

/// Each of the items once, in order.
pub fn sorted_set<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut set: Vec<T> = items.into_iter().collect();
    sort_distinct(&mut set);
    set
}

/// The swaps that sort a list, given how the items at two of its positions compare.
fn sorting_swaps(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<(usize, usize)> {
    // For each position, where its item comes from.
    let mut origins: Vec<usize> = (0..length).collect();
    origins.sort_by(|&a, &b| compare(a, b));
    let mut swaps: Vec<(usize, usize)> = Vec::new();
    for start in 0..length {
        // The item at `start` is handed round its cycle of the permutation, and each swap settles one position.
        let mut at = start;
        while origins[at] != start {
            let from: usize = std::mem::replace(&mut origins[at], at);
            swaps.push((at, from));
            at = from;
        }
        origins[at] = at;
    }
    swaps
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_short_list_sorts_as_with_the_standard_stable_sort() {
        for digits in 0..5_usize.pow(5) {
            let mut ours: Vec<(usize, u32)> = (0..5).map(|at| (digits / 5_usize.pow(at) % 5, at)).collect();
            let mut standard = ours.clone();
            sort_by_key(&mut ours, |item| item.0);
            standard.sort_by_key(|item| item.0);
            assert_eq!(ours, standard);
        }
    }

    #[test]
    fn a_set_has_each_item_once() {
        assert_eq!(sorted_set("banana".chars()), ['a', 'b', 'n']);
    }
}
