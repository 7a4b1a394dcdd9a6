package scenario

import (
	"cmp"
	"slices"
	"strings"

	"github.com/obca/obca/internal/format/pointcloud"
	"github.com/obca/obca/internal/format/tree"
	"github.com/obca/obca/internal/model/builtin"
)

// UnmarshalJSON reads the file format. Unlike [Parse] it checks only the keys
// and the types of their values.
func (s *Scenario) UnmarshalJSON(data []byte) error {
	root, err := tree.ParseJSON(string(data))
	if err != nil {
		return inFile("", err)
	}
	if root.Kind == tree.Null {
		return nil
	}
	decoded, err := decode(root)
	if err != nil {
		return inFile("", err)
	}
	*s = *decoded
	return nil
}

// MarshalJSON writes a valid scenario in the file format. A map's cells, a cloud's
// points and a mesh's faces are written inline, so that the document stands alone; without them, the File is named.
func (s Scenario) MarshalJSON() ([]byte, error) {
	root, err := s.encode()
	if err != nil {
		return nil, err
	}
	return root.JSON(), nil
}

// YAML is like [Scenario.MarshalJSON], in YAML that is laid out for reading.
func (s *Scenario) YAML() ([]byte, error) {
	root, err := s.encode()
	if err != nil {
		return nil, err
	}
	return root.YAML(), nil
}

// Clone returns a copy that can be changed without changing s. Only a map's
// cells and a Custom model, which must not be modified, are shared.
func (s *Scenario) Clone() *Scenario {
	c := *s
	document.copy(&walk{job: copying}, &c)
	return &c
}

// decoder takes values from a document.
type decoder struct {
	tree.Reader
	spec         builtin.Spec    // of the vehicle, for every job
	room         pointcloud.Room // what is left for the clouds and the meshes
	triangulator pointcloud.Triangulator
}

func decode(root *tree.Node) (*Scenario, error) {
	w := &walk{job: reading, decoder: decoder{Reader: tree.Reader{Root: root}, room: pointcloud.Room{Points: maxInlinePoints, Faces: maxInlineFaces}}}
	if root.Get("image") != nil && root.Get("resolution") != nil {
		w.Failf(root, "this is a ROS map, not a scenario: name it in a scenario as map: {file: …}")
	}
	if root.Kind == tree.Map {
		root.Items = slices.DeleteFunc(root.Items, func(n tree.Node) bool { return n.Key == "$schema" || strings.HasPrefix(n.Key, "x-") })
	}
	if version := root.Get("version"); version != nil && w.Count(version) != formatVersion {
		w.Failf(version, unknownVersion, w.Count(version))
	}
	s := &Scenario{Version: formatVersion}
	document.read(w, root, s)
	if w.fault != nil {
		w.fault.Line = root.LineOf(w.fault.Path)
		return nil, w.fault
	}
	return s, w.Err()
}

func (s *Scenario) encode() (*tree.Node, error) {
	if e := cmp.Or(s.checkWritable(), s.validate(true), s.checkInlineSize()); e != nil {
		return nil, e
	}
	return new(document.write(&walk{job: writing}, s)), nil
}

func (s *Scenario) checkWritable() *Error {
	for i, m := range s.Fleet {
		if e := s.Alone(i).checkWritable(); e != nil {
			return e.ofMember(i, m.Vehicle != nil)
		}
	}
	if len(s.Fleet) == 0 && s.Vehicle.Custom != nil {
		return fault("vehicle", "a custom model in Go cannot be written to a file: give it as Equations")
	}
	return nil
}
