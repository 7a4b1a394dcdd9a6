// Package octomap reads OctoMap's binary files (.bt), and turns those with probabilities (.ot) into them.
//
// After a text header comes an octree of 16 levels, depth first, centred on the origin. Each branch
// takes two bytes, with two bits for each child: unknown, free, occupied, or another branch.
package octomap
