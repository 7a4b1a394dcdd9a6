// Package decompose cuts a simple polygon into few convex parts whose union is the polygon.
//
// Every cut starts at a reflex vertex and leaves it convex on both sides, so r reflex vertices give
// at most r + 1 parts (Chazelle and Dobkin's bound). Cuts that settle two reflex vertices at once come first.
package decompose
