// Package roadmap finds coarse routes through all of the free space, in the plane or in space, for
// a disc that fits inside the vehicle. Their lengths are the search's obstacle heuristic.
//
// Space is cut into boxes by a k-d tree, as far as a query needs and no farther. A box is halved
// only while it is near a corner or a gap, so open ground and long walls take few boxes at any
// scale. Each leaf has one vertex, which moves towards the medial axis where room is short
// (Wilmarth, Amato and Stiller, 1999), or onto the axis of a narrow gap. So a door is found at any
// angle, however little wider than the disc it is.
// Edges join the vertices of touching leaves, and are tested exactly.
//
// A [Field] gives distances on the roadmap by Lazy Theta* (Nash, Koenig and Tovey, 2010), whose
// routes run at any angle. It resumes its search whenever it is asked about a new place.
package roadmap
