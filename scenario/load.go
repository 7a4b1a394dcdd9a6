package scenario

import (
	"errors"
	"path/filepath"
	"strings"

	"github.com/obca/obca/internal/format/rosmap"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
)

// MaxBytes is the size of the largest scenario file.
const MaxBytes = 32 << 20

// Load reads and validates a scenario file in YAML or JSON, with the ROS map
// that it names, or a TPCAP case. Its error is an [*Error].
func Load(path string) (*Scenario, error) {
	data, err := text.ReadFile(path, MaxBytes)
	if err != nil {
		return nil, inFile(path, err)
	}
	folder, _ := filepath.Split(path)
	return ParseWithMaps(data, path, folder)
}

// Parse is like [Load] for a file's contents, and never touches the file
// system: a map must be inline. The name appears in errors and is the
// scenario's default title. Unless it ends in .json, .yaml, .yml or .csv, the
// contents decide the format.
func Parse(data []byte, name string) (*Scenario, error) {
	return parse(data, name, func(*Map) error {
		return fault("map.file", "a map cannot be read from a file here: give it inline as map.grid, which `obca convert` writes")
	})
}

// ParseWithMaps is like [Parse], but reads the ROS map that the scenario names.
// A relative name starts from folder. Do not give it untrusted data.
func ParseWithMaps(data []byte, name, folder string) (*Scenario, error) {
	return parse(data, name, func(m *Map) error { return m.read(folder) })
}

func parse(data []byte, name string, readMap func(*Map) error) (*Scenario, error) {
	if len(data) > MaxBytes {
		return nil, inFile(name, text.TooLarge(MaxBytes))
	}
	source, warning, err := text.Decode(data)
	if err != nil {
		return nil, inFile(name, err)
	}
	extension := filepath.Ext(name)
	s, lineOf, err := decodeSource(source, strings.ToLower(extension))
	if err == nil && s.Map != nil && s.Map.Grid == nil {
		err = readMap(s.Map)
	}
	if err == nil {
		err = s.Validate()
	}
	if e, ok := errors.AsType[*Error](err); ok {
		e.Line = lineOf(e.Path)
	}
	if err != nil {
		e := inFile(name, err)
		if warning != "" {
			e.Message += " (" + warning + ")"
		}
		return nil, e
	}
	if s.Name == "" && name != "" {
		s.Name = strings.TrimSuffix(filepath.Base(name), extension)
	}
	s.encodingWarning = warning
	return s, nil
}

// decodeSource also returns a function that finds the line of an Error's Path.
func decodeSource(source, extension string) (*Scenario, func(path string) int, error) {
	isYAML, isJSON := extension == ".yaml" || extension == ".yml", extension == ".json"
	if extension == ".csv" || !isYAML && !isJSON && !strings.ContainsAny(source, ":{[") {
		return decodeTPCAP(source)
	}
	var root *tree.Node
	var err error
	looksLikeJSON := strings.HasPrefix(strings.TrimSpace(source), "{")
	if isJSON || looksLikeJSON {
		root, err = tree.ParseJSON(source)
	}
	if !isJSON && root == nil {
		var yamlErr error
		if root, yamlErr = tree.ParseYAML(source); yamlErr == nil || isYAML || !looksLikeJSON {
			err = yamlErr
		}
	}
	if err != nil {
		return nil, nil, err
	}
	s, err := decode(root)
	return s, root.LineOf, err
}

func (m *Map) read(folder string) error {
	path := rosmap.Resolve(folder, m.File)
	loaded, err := rosmap.Load(path)
	if _, inMap := errors.AsType[*text.Error](err); inMap {
		return err
	}
	if err != nil {
		return fault("map.file", "%s: %v", path, err)
	}
	m.Grid = &Grid{loaded.Width, loaded.Height, loaded.Resolution, loaded.Origin, make([]bool, len(loaded.Cells))}
	for i, occupancy := range loaded.Cells {
		m.Grid.Blocked[i] = occupancy > rosmap.Free || occupancy == rosmap.Unknown && !m.UnknownFree
	}
	return nil
}
