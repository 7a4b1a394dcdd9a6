package batch

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// Shard is every Of-th input, starting from input Index, counted from 0. The
// zero value is all of them. It is a command-line flag's value.
type Shard struct{ Index, Of int }

func (s Shard) holds(index int) bool { return s.Of == 0 || index%s.Of == s.Index }

// Count returns how many of the inputs are in the shard, or 0 if they cannot be read.
func (s Shard) Count(inputs Inputs) (count int) {
	index := 0
	for _, err := range inputs {
		if err != nil {
			return 0
		}
		if s.holds(index) {
			count++
		}
		index++
	}
	return count
}

// Set reads I/N.
func (s *Shard) Set(value string) error {
	i, n, _ := strings.Cut(value, "/")
	index, indexErr := strconv.Atoi(i)
	of, ofErr := strconv.Atoi(n)
	switch {
	case indexErr != nil || ofErr != nil || of < 1:
		return errors.New("expected I/N, such as 0/4")
	case index < 0 || index >= of:
		return fmt.Errorf("shards count from 0: I must be from 0 to %d", of-1)
	}
	*s = Shard{index, of}
	return nil
}

func (s *Shard) String() string {
	if s.Of == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Index, s.Of)
}

// Type names the value in a flag's help.
func (*Shard) Type() string { return "I/N" }
