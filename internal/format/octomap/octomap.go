package octomap

import (
	"errors"
	"fmt"
	"iter"
	"math/bits"
	"strconv"
	"strings"

	"github.com/obca/obca/internal/format/text"
)

// MaxBytes is the size of the largest file, which has about 29 million leaves. A scanned floor of a building takes 0.2 MiB.
const MaxBytes = 8 << 20

// Levels is the depth of the tree: it reaches 2^(Levels−1) cells from the origin along each axis.
const Levels = 16

// State is what is known of a cube.
type State uint8

// The states, as the file spells them.
const (
	Unknown State = iota
	Free
	Occupied
	Mixed // a branch; never a leaf
)

// Cube is a leaf: 2^Level cells along each side, from its lowest corner, which is in cells from the origin.
type Cube struct {
	Corner [3]int32
	Level  int
	State  State
}

const lowest = -1 << (Levels - 1)

var root = Cube{Corner: [3]int32{lowest, lowest, lowest}, Level: Levels}

func (c *Cube) child(i int32, state State) Cube {
	side := int32(1) << (c.Level - 1)
	return Cube{[3]int32{c.Corner[0] + i&1*side, c.Corner[1] + i>>1&1*side, c.Corner[2] + i>>2*side}, c.Level - 1, state}
}

// Tree is a file that has been checked.
type Tree struct {
	Resolution float64 // a cell's side, m
	kind       string  // the header's id
	branches   string
}

// Parse checks a file. It allocates nothing for its cubes, and the Tree refers to data.
func Parse(data string) (Tree, error) {
	switch {
	case len(data) > MaxBytes:
		return Tree{}, text.TooLarge(MaxBytes)
	case !strings.HasPrefix(data, "# Octomap OcTree"):
		return Tree{}, errors.New("this is not an OctoMap: its first line is not \"# Octomap OcTree binary file\"")
	case !strings.HasPrefix(data, "# Octomap OcTree binary"):
		return Tree{}, errors.New("this is an OctoMap with probabilities (.ot): name it as the map's file, or write it as .bt with OctoMap's convert_octree")
	}
	t, nodes, err := parseHeader(data)
	if err != nil {
		return t, err
	}
	found, rest := 0, t.branches
	if nodes > 0 || len(rest) > 1 {
		if found, rest = count(rest, Levels); found < 0 {
			return t, fmt.Errorf("the header promises %d nodes, but the tree is cut short or damaged", nodes)
		}
	}
	if t.branches = t.branches[:len(t.branches)-len(rest)]; found != nodes {
		return t, fmt.Errorf("the header promises %d nodes, but the tree has %d", nodes, found)
	}
	return t, nil
}

// parseHeader passes over unknown keys, as OctoMap does.
func parseHeader(data string) (t Tree, nodes int, err error) {
	nodes = -1
	for number := 1; len(data) > 0; number++ {
		var line string
		line, data, _ = strings.Cut(data, "\n")
		switch words := append(strings.Fields(line[:min(len(line), 100)]), "", ""); words[0] {
		case "id":
			t.kind = words[1]
		case "res":
			if t.Resolution, err = text.Number(words[1]); err != nil || t.Resolution < 1e-6 || t.Resolution > 1e6 {
				return t, 0, text.Errorf(number, "expected a cell size from 0.000001 to 1000000 m, found %s", text.Quote(words[1]))
			}
		case "size":
			if nodes, err = strconv.Atoi(words[1]); err != nil || nodes < 0 {
				return t, 0, text.Errorf(number, "expected a count of nodes, found %s", text.Quote(words[1]))
			}
		case "data":
			if t.branches = data; nodes < 0 || t.Resolution == 0 {
				return t, 0, text.Errorf(number, "the header needs both size and res")
			}
			return t, nodes, nil
		}
	}
	return t, 0, errors.New("the header has no end")
}

// count returns the known nodes of the branch at the start of data, or −1 if it is damaged, and what follows it.
func count(data string, level int) (nodes int, rest string) {
	if len(data) < 2 || level == 0 {
		return -1, ""
	}
	const lowBits = 0x5555
	children := uint16(data[0]) | uint16(data[1])<<8
	nodes, rest = 1+bits.OnesCount16((children^children>>1)&lowBits), data[2:]
	for range bits.OnesCount16(children & (children >> 1) & lowBits) {
		var below int
		if below, rest = count(rest, level-1); below < 0 {
			return -1, ""
		}
		nodes += below
	}
	return nodes, rest
}

// Leaves yields the leaves that have one of the states, depth first. With all three they fill the tree's cube.
func (t Tree) Leaves(states ...State) iter.Seq[Cube] {
	return func(yield func(Cube) bool) {
		w := walker{rest: t.branches, yield: yield, wanted: 1 << Mixed}
		for _, state := range states {
			w.wanted |= 1 << state
		}
		if len(t.branches) > 0 {
			w.walk(&root)
		} else if w.wanted&(1<<Unknown) != 0 {
			yield(root)
		}
	}
}

type walker struct {
	rest   string
	wanted uint8 // a bit for each state
	yield  func(Cube) bool
}

func (w *walker) walk(parent *Cube) bool {
	children := uint16(w.rest[0]) | uint16(w.rest[1])<<8
	w.rest = w.rest[2:]
	for i := range int32(8) {
		if state := State(children >> (2 * i) & 3); w.wanted&(1<<state) != 0 {
			if c := parent.child(i, state); state == Mixed && !w.walk(&c) || state != Mixed && !w.yield(c) {
				return false
			}
		}
	}
	return true
}
