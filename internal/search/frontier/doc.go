// Package frontier holds the two containers of a best-first search: a priority queue and a table
// of visited cells. Both keep their memory when they are reset.
package frontier
