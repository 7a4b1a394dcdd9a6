package octomap

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/obca/obca/internal/format/text"
)

// MaxFullBytes is the size of the largest .ot file. It takes 5 or 8 bytes for a node, where a .bt takes about 2 bits.
const MaxFullBytes = 256 << 20

// valueBytes is the size of a node's value in each kind of tree that holds occupancy. Its log-odds come first.
var valueBytes = map[string]int{"OcTree": 4, "OcTreeStamped": 4, "ColorOcTree": 7}

// Read checks a file of either kind, and returns it as a .bt.
func Read(data []byte) (string, error) {
	converted, err := Binary(string(data))
	if err == nil {
		_, err = Parse(converted)
	}
	return converted, err
}

// Binary returns the .bt file for an .ot, and any other data as it is. A leaf is occupied from a
// probability of one half, which is OctoMap's own threshold.
func Binary(data string) (string, error) {
	if !strings.HasPrefix(data, "# Octomap OcTree file") {
		return data, nil
	}
	if len(data) > MaxFullBytes {
		return "", text.TooLarge(MaxFullBytes)
	}
	t, nodes, err := parseHeader(data)
	if err != nil {
		return "", err
	}
	c := converter{rest: t.branches, valueBytes: valueBytes[t.kind]}
	if c.valueBytes == 0 {
		return "", fmt.Errorf("expected the id OcTree, ColorOcTree or OcTreeStamped, found %s", text.Quote(t.kind))
	}
	if nodes > 0 {
		state, err := c.node(Levels)
		if err != nil {
			return "", fmt.Errorf("the header promises %d nodes, but %w", nodes, err)
		}
		if state != Mixed { // a .bt has no root that is a leaf
			c.branches = []byte{byte(state) * 0x55, byte(state) * 0x55}
		}
	}
	if c.nodes != nodes || strings.Trim(c.rest, "\r\n\x00") != "" {
		return "", fmt.Errorf("the header promises %d nodes, but the tree has %d, with %d bytes after it", nodes, c.nodes, len(c.rest))
	}
	return fileOf(t.Resolution, c.branches), nil
}

// converter reads an .ot's nodes, depth first: each has its value, and a byte with a bit for each child.
type converter struct {
	rest       string
	valueBytes int
	nodes      int
	branches   []byte
}

func (c *converter) node(level int) (State, error) {
	if len(c.rest) <= c.valueBytes || level < 0 {
		return Unknown, errors.New("the tree is cut short or damaged")
	}
	logOdds, children := math.Float32frombits(binary.LittleEndian.Uint32([]byte(c.rest[:4]))), c.rest[c.valueBytes]
	c.rest, c.nodes = c.rest[c.valueBytes+1:], c.nodes+1
	switch {
	case children == 0 && logOdds < 0:
		return Free, nil
	case children == 0:
		return Occupied, nil
	}
	at := len(c.branches)
	c.branches = append(c.branches, 0, 0)
	for i := range 8 {
		if children>>i&1 == 1 {
			state, err := c.node(level - 1)
			if err != nil {
				return Unknown, err
			}
			c.branches[at+i/4] |= byte(state) << (i % 4 * 2)
		}
	}
	return Mixed, nil
}
