// Package cover turns the blocked cells of a grid into convex parts, in units of cells.
//
// Rectangles give the cells exactly. Polygons give them with far fewer parts: each is grown from a
// rectangle by taking in its neighbours for as long as their hull stays within about one cell of the
// blocked cells, so staircases and ragged edges become long straight walls.
package cover
