package scenario

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/obca/obca/internal/format/filetype"
	"github.com/obca/obca/internal/format/octomap"
	"github.com/obca/obca/internal/format/rosmap"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
)

// MaxBytes is the size of the largest scenario file.
const MaxBytes = 32 << 20

// Load reads and validates a scenario file in YAML or JSON, with the map, the
// clouds and the meshes that it names, or a TPCAP case. Its error is an [*Error].
func Load(path string) (*Scenario, error) {
	data, err := text.ReadFile(path, MaxBytes)
	if other := filetype.OfName(path); err != nil && other.Role != filetype.None && !errors.Is(err, fs.ErrNotExist) {
		err = other.Misplaced("a scenario")
	}
	if err != nil {
		return nil, inFile(path, err)
	}
	folder, _ := filepath.Split(path)
	return ParseWithMaps(data, path, folder)
}

// Parse is like [Load] for a file's contents, and never touches the file
// system: a map, a cloud or a mesh must be inline. The name appears in errors and is the
// scenario's default title. Unless it ends in .json, .yaml, .yml or .csv, the
// contents decide the format.
func Parse(data []byte, name string) (*Scenario, error) {
	return parse(data, name, (*Scenario).refuseFiles)
}

func (s *Scenario) refuseFiles() error {
	if s.Map.unread() {
		return fault("map.file", "a map cannot be read from a file here: give it inline as map.grid or map.octomap, which `obca convert` writes")
	}
	for i, o := range s.Obstacles {
		if b, ok := o.Shape.(bulk); ok && b.unread() {
			key, list := typeOf(b, 0).name, map[string]string{"cloud": "points", "mesh": "vertices and faces,"}
			return fault(key+".file", "a %s cannot be read from a file here: give it inline as %s or data, which `obca convert` writes", key, list[key]).at(i).under("obstacles")
		}
	}
	return nil
}

// ParseWithMaps is like [Parse], but reads the map, the clouds and the meshes that the scenario names.
// A relative name starts from folder. Do not give it untrusted data.
func ParseWithMaps(data []byte, name, folder string) (*Scenario, error) {
	return parse(data, name, func(s *Scenario) error { return s.readFiles(folder) })
}

// readFiles reads the map, the clouds and the meshes that have a File, but no data yet.
func (s *Scenario) readFiles(folder string) error {
	resolve := func(name string) string { return rosmap.Resolve(folder, name) }
	if s.Map.unread() {
		if err := s.readMap(resolve(s.Map.File)); err != nil {
			return err
		}
	}
	if err := s.readMasks(resolve); err != nil {
		return err
	}
	return s.readBulk(resolve)
}

func parse(data []byte, name string, readFiles func(*Scenario) error) (*Scenario, error) {
	s, err := parseScenario(data, name, readFiles)
	if err == nil {
		return s, nil
	}
	if other := filetype.Of(name, data); other.Role != filetype.None {
		return nil, inFile(name, other.Misplaced("a scenario"))
	}
	return nil, err
}

func parseScenario(data []byte, name string, readFiles func(*Scenario) error) (*Scenario, error) {
	if len(data) > MaxBytes {
		return nil, inFile(name, text.TooLarge(MaxBytes))
	}
	source, warning, err := text.Decode(data)
	if err != nil {
		return nil, inFile(name, err)
	}
	extension := filepath.Ext(name)
	s, lineOf, err := decodeSource(source, strings.ToLower(extension))
	if err == nil {
		err = readFiles(s)
	}
	if err == nil {
		err = s.Validate()
	}
	if e, ok := errors.AsType[*Error](err); ok {
		e.Line = lineOf(e.Path)
		e.findColumn(source)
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
	s.Warning = warning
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

// Files returns the paths of the other files that were read with the scenario, such as its map's.
func (s *Scenario) Files() []string { return slices.Clone(s.paths) }

func (s *Scenario) readOctoMap(path string) error {
	data, err := text.ReadFile(path, octomap.MaxFullBytes)
	if err != nil {
		return fault("map.file", "%s: %v", path, err)
	}
	binary, err := octomap.Read(data)
	if err != nil {
		return text.InFile(path, err)
	}
	s.Map.OctoMap, s.paths = binary, append(s.paths, path)
	return nil
}

func (s *Scenario) readMap(path string) error {
	m := s.Map
	switch format := filetype.OfName(path); format.Role {
	case filetype.OctoMap:
		return s.readOctoMap(path)
	case filetype.Cloud:
		return fault("map.file", "a point cloud is an obstacle: list it as cloud: {file: …}")
	case filetype.Mesh, filetype.Robot:
		return fault("map.file", "%v", format.Misplaced("a map"))
	}
	loaded, err := rosmap.Load(path)
	if _, inMap := errors.AsType[*text.Error](err); inMap {
		return err
	}
	if err != nil {
		return fault("map.file", "%s: %v", path, err)
	}
	m.Grid = &Grid{Width: loaded.Width, Height: loaded.Height, Resolution: loaded.Resolution, Origin: loaded.Origin}
	blocks := func(occupancy int8) bool {
		return occupancy > rosmap.Free || occupancy == rosmap.Unknown && !m.UnknownFree
	}
	m.Grid.Blocked, m.Grid.Unknown = blockedWhere(loaded.Cells, blocks), unknownWhere(loaded.Cells, rosmap.Unknown, m.UnknownFree)
	disputed := 0
	for i, averaged := range loaded.Averaged {
		if blocks(averaged) != m.Grid.Blocked[i] {
			disputed++
		}
	}
	s.paths = append(s.paths, path, loaded.Image)
	if disputed > 0 {
		m.Grid.Warning = fmt.Sprintf("map: in %d coloured cells, ROS 1 and Nav2 Humble, which average the channels, "+
			"differ on what is blocked from newer Nav2 and this program, which take the luma: save the image in grey", disputed)
	}
	return nil
}
