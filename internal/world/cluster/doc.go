// Package cluster keeps very many small solids, such as a cloud's balls or a map's cells, in clusters
// of neighbours. A solid is only a centre and a kind, so nothing is built for those that no query comes near.
package cluster
