// Package curves joins two planar poses with circular arcs and straight lines, ignoring obstacles.
//
// It lists every family of Reeds and Shepp (1990) and of Dubins (1957) rather than the shortest
// curve alone, because callers price curves in seconds and fall back on the next when one is blocked.
package curves
