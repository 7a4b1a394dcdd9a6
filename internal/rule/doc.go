// Package rule has a scenario's rules and costs, one to a file. It is the one seam by which they reach
// the planner: a [Rule] guides the search, gives the program its rows, and revises them as the solver goes.
//
// The verifier has a check of its own for each, and imports nothing from here.
package rule
