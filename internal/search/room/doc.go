// Package room answers a planar search's questions about the still obstacles: how far a body may
// move before it loses its margin, how long the way round is, and whether there is a way at all.
package room
