//! Sums of decision trees: forests, bagging and boosting alike.

use super::{Model, require};
use crate::Result;

/// Rows that descend a tree side by side, so that their loads from memory overlap.
const ABREAST: usize = 8;

/// The nodes of all trees, one after another. Children come after their parent.
pub struct Nodes<'a> {
    /// The column that a node tests; negative in a leaf.
    pub features: &'a [i32],
    /// A value up to and including this goes left.
    pub thresholds: &'a [f32],
    /// Left and right child of each node. In a leaf, the first is its row of the leaf values.
    pub children: &'a [i32],
    pub missing_goes_left: &'a [bool],
}

/// A leaf leads to itself, so rows that arrive early can wait there without a branch.
#[derive(Clone, Copy)]
struct Node {
    feature: u32,
    threshold: f32,
    /// Where to go: left, right, and for NaN.
    next: [u32; 3],
    leaf: u32,
}

pub struct Trees {
    nodes: Vec<Node>,
    /// Each tree's root, and the first output that its leaves add to.
    roots: Vec<(u32, usize)>,
    leaves: Vec<f32>,
    leaf_width: usize,
    baseline: Vec<f64>,
    inputs: usize,
}

impl Trees {
    /// `roots` holds a pair per tree: its root, and the first output that its leaves add to.
    pub fn new(
        nodes: &Nodes<'_>,
        roots: &[i32],
        leaves: &[f32],
        leaf_width: usize,
        baseline: &[f64],
        inputs: usize,
    ) -> Result<Self> {
        let count = nodes.features.len();
        let lengths = [nodes.thresholds.len(), nodes.children.len() / 2, nodes.missing_goes_left.len()];
        require(lengths == [count; 3], "its node arrays differ in length")?;
        require(inputs > 0 && (1..=baseline.len()).contains(&leaf_width), "it lacks inputs or outputs")?;
        require(leaves.iter().all(|value| value.is_finite()), "a leaf holds no number")?;
        let within = |index: i32, end: usize| usize::try_from(index).is_ok_and(|index| index < end);

        let mut checked = Vec::with_capacity(count);
        for (at, &[left, right]) in nodes.children.as_chunks().0.iter().enumerate() {
            let (feature, threshold) = (nodes.features[at], nodes.thresholds[at]);
            if feature < 0 {
                require(within(left, leaves.len() / leaf_width), "a leaf has no values")?;
                checked.push(Node { feature: 0, threshold, next: [at as u32; 3], leaf: left as u32 });
                continue;
            }
            let onward = [left, right].iter().all(|&child| within(child, count) && child as usize > at);
            require(onward && within(feature, inputs), "a node points outside its tree")?;
            let missing = if nodes.missing_goes_left[at] { left } else { right };
            let next = [left as u32, right as u32, missing as u32];
            checked.push(Node { feature: feature as u32, threshold, next, leaf: 0 });
        }

        let pairs = roots.as_chunks().0;
        let fits = |&[root, output]: &[i32; 2]| {
            within(root, count) && within(output, baseline.len() - leaf_width + 1)
        };
        require(pairs.iter().all(fits), "a tree has no root or no output")?;
        let roots = pairs.iter().map(|&[root, output]| (root as u32, output as usize)).collect();
        Ok(Self {
            nodes: checked,
            roots,
            leaves: leaves.to_vec(),
            leaf_width,
            baseline: baseline.to_vec(),
            inputs,
        })
    }

    /// The leaves that up to [`ABREAST`] rows reach.
    fn descend(&self, root: u32, rows: &[f32]) -> [u32; ABREAST] {
        let last = rows.len() / self.inputs - 1;
        let starts: [usize; ABREAST] = std::array::from_fn(|row| row.min(last) * self.inputs);
        let mut places = [root; ABREAST];
        loop {
            let before = places;
            for (place, start) in places.iter_mut().zip(starts) {
                let node = &self.nodes[*place as usize];
                let value = rows[start + node.feature as usize];
                *place = node.next[usize::from(value > node.threshold) + 2 * usize::from(value.is_nan())];
            }
            if places == before {
                return places.map(|place| self.nodes[place as usize].leaf);
            }
        }
    }
}

impl Model for Trees {
    fn inputs(&self) -> usize {
        self.inputs
    }

    fn outputs(&self) -> usize {
        self.baseline.len()
    }

    fn score(&self, rows: &[f32], scores: &mut [f32]) {
        let outputs = self.outputs();
        let mut sums = self.baseline.repeat(scores.len() / outputs);
        for &(root, first_output) in &self.roots {
            for (rows, sums) in rows.chunks(ABREAST * self.inputs).zip(sums.chunks_mut(ABREAST * outputs)) {
                for (leaf, sums) in self.descend(root, rows).into_iter().zip(sums.chunks_exact_mut(outputs)) {
                    let values = &self.leaves[leaf as usize * self.leaf_width..][..self.leaf_width];
                    sums[first_output..]
                        .iter_mut()
                        .zip(values)
                        .for_each(|(sum, &value)| *sum += f64::from(value));
                }
            }
        }
        scores.iter_mut().zip(sums).for_each(|(score, sum)| *score = sum as f32);
    }
}
