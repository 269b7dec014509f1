//! The strongly connected components of a graph, by Kosaraju's method. Nothing recurses, since a path may be as long
//! as a source is large.

/// For each node, the number of its component. Two nodes share one if each reaches the other. The numbers have no gaps.
pub(super) fn components(edges: &[Vec<usize>]) -> Vec<usize> {
    let mut incoming = vec![Vec::new(); edges.len()];
    for (from, targets) in edges.iter().enumerate() {
        targets.iter().for_each(|to| incoming[*to].push(from));
    }
    let mut components = vec![None; edges.len()];
    let mut count = 0;
    for root in finishing_order(edges).into_iter().rev() {
        if components[root].is_some() {
            continue;
        }
        let mut waiting = vec![root];
        while let Some(node) = waiting.pop() {
            if components[node].is_none() {
                components[node] = Some(count);
                waiting.extend(&incoming[node]);
            }
        }
        count += 1;
    }
    components.into_iter().flatten().collect()
}

/// The nodes in the order in which a depth-first search leaves them.
fn finishing_order(edges: &[Vec<usize>]) -> Vec<usize> {
    let mut order = Vec::with_capacity(edges.len());
    let mut is_seen = vec![false; edges.len()];
    for root in 0..edges.len() {
        if std::mem::replace(&mut is_seen[root], true) {
            continue;
        }
        let mut path = vec![(root, edges[root].iter())];
        while let Some((node, targets)) = path.last_mut() {
            if let Some(&next) = targets.find(|next| !is_seen[**next]) {
                is_seen[next] = true;
                path.push((next, edges[next].iter()));
            } else {
                order.push(*node);
                path.pop();
            }
        }
    }
    order
}
