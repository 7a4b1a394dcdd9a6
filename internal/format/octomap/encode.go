package octomap

import "fmt"

// Encode writes the tree in which each cube has the given state, or is halved if it is Mixed.
func Encode(resolution float64, stateOf func(Cube) State) string {
	var branches []byte
	var write func(parent Cube)
	write = func(parent Cube) {
		at := len(branches)
		branches = append(branches, 0, 0)
		for i := range int32(8) {
			c := parent.child(i, Unknown)
			state := stateOf(c)
			if branches[at+int(i/4)] |= byte(state) << (i % 4 * 2); state == Mixed {
				write(c)
			}
		}
	}
	write(root)
	return fileOf(resolution, branches)
}

func fileOf(resolution float64, branches []byte) string {
	nodes, _ := count(string(branches), Levels)
	return fmt.Sprintf("# Octomap OcTree binary file\nid OcTree\nsize %d\nres %g\ndata\n%s", max(nodes, 0), resolution, branches)
}
