// Package cluster keeps very many small solids, such as a cloud's balls, a map's cells or a mesh's faces, in clusters
// of neighbours. A solid is only a centre and a kind, so nothing is built for those that no query comes near.
package cluster
