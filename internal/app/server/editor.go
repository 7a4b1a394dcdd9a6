package server

import (
	"bytes"
	"context"
	"encoding/json"
	"net/http"
	"net/url"
	"slices"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/app/compose"
	"github.com/obca/obca/internal/app/server/preview"
	"github.com/obca/obca/internal/app/service"
	"github.com/obca/obca/internal/format/filetype"
	"github.com/obca/obca/internal/model/builtin"
	"github.com/obca/obca/scenario"
)

// catalogue is what the page offers to choose from. page/types.js mirrors the types of this file.
type catalogue struct {
	Examples []example `json:"examples"`
	Models   []model   `json:"models"`
	Margin   float64   `json:"margin"`
	Opening  string    `json:"opening,omitempty"` // the source of the scenario that the server was started with
}

type example struct {
	Name    string          `json:"name"`
	Title   string          `json:"title"`
	Source  string          `json:"source"`
	Vehicle json.RawMessage `json:"vehicle"`
}

func newExample(name string) (example, error) {
	s, err := scenario.Example(name)
	if err != nil {
		return example{}, err
	}
	source, err := s.MarshalJSON()
	if err != nil {
		return example{}, err
	}
	var parts struct{ Vehicle json.RawMessage }
	err = json.Unmarshal(source, &parts)
	return example{name, s.Name, string(source), parts.Vehicle}, err
}

type model struct {
	Name       string    `json:"name"`
	Dim        int       `json:"dim"`
	States     []string  `json:"states"`
	Tows       bool      `json:"tows"`
	Parameters []setting `json:"parameters"`
	Limits     []setting `json:"limits"`
}

type setting struct {
	Key  string `json:"key"`
	Doc  string `json:"doc"`
	Size int    `json:"size,omitempty"`
}

func (s *Server) catalogue() (catalogue, error) {
	c := catalogue{Margin: scenario.DefaultMargin, Opening: string(s.config.Opening)}
	for _, name := range scenario.ExampleNames() {
		e, err := newExample(name)
		if err != nil {
			return c, err
		}
		c.Examples = append(c.Examples, e)
	}
	for _, spec := range builtin.All() {
		m := model{Name: spec.Name, Dim: spec.Dim, States: spec.States, Tows: spec.Tows, Parameters: []setting{}}
		for _, p := range spec.Parameters {
			m.Parameters = append(m.Parameters, setting{p.Key, p.Doc, p.Size})
		}
		for _, l := range spec.Limits {
			m.Limits = append(m.Limits, setting{Key: l.Key, Doc: l.Doc})
		}
		c.Models = append(c.Models, m)
	}
	return c, nil
}

// opened is any readable file as a scenario in JSON, with what the page needs to draw it.
type opened struct {
	Scenario *scenario.Scenario `json:"scenario"`
	Meshes   []preview.Mesh     `json:"meshes"`
	Looks    []preview.Look     `json:"looks"`
	Warnings []string           `json:"warnings,omitempty"`
}

func openFile(_ context.Context, query url.Values, body []byte) (any, error) {
	s, err := scenario.Parse(body, query.Get("name"))
	if err != nil {
		return nil, err
	}
	return open(s)
}

// importFiles opens the sensor data among some files, or else the first. It reads none from the disk.
func importFiles(ctx context.Context, _ url.Values, body []byte) (any, error) {
	var request struct {
		Files []compose.File
		// Scenario has the vehicle to keep, if there is one.
		Scenario json.RawMessage
	}
	if err := json.Unmarshal(body, &request); err != nil || len(request.Files) == 0 {
		return nil, problemf(http.StatusBadRequest, "expected a list of files")
	}
	i := slices.IndexFunc(request.Files, compose.File.IsSensorData)
	if i < 0 && filetype.OfName(request.Files[0].Name).Role == filetype.MapImage {
		return nil, problemf(http.StatusBadRequest, "an image has no scale: open it together with the map's YAML file")
	} else if i < 0 {
		return openFile(ctx, url.Values{"name": {request.Files[0].Name}}, request.Files[0].Data)
	}
	var vehicle *scenario.Vehicle
	if current, err := scenario.Parse(request.Scenario, ""); err == nil {
		if len(current.Fleet) > 0 {
			current = current.Alone(0)
		}
		vehicle = &current.Vehicle
	}
	s, err := compose.Sensed(ctx, request.Files[i], compose.Beside(request.Files), vehicle)
	if err != nil {
		return nil, err
	}
	return open(s)
}

func open(s *scenario.Scenario) (any, error) {
	scene, err := preview.New(s)
	if err != nil {
		return nil, err
	}
	meshes, err := scene.Meshes()
	return opened{s, meshes, scene.Looks(), s.Warnings()}, err
}

type previewed struct {
	Result  result           `json:"result"`
	Motions []preview.Motion `json:"motions"`
}

func (s *Server) planWithPreview(ctx context.Context, query url.Values, body []byte) (any, error) {
	given, r, err := s.planScenario(ctx, query, body)
	if err != nil {
		return nil, err
	}
	scene, err := preview.New(given)
	if err != nil {
		return nil, err
	}
	motions, err := scene.Motions(r.Result)
	return previewed{r, motions}, err
}

// export writes the scenario as YAML, or the result as CSV or a picture.
func export(_ context.Context, query url.Values, body []byte) (any, error) {
	format := query.Get("format")
	s, saved, err := readPair(body)
	if err != nil {
		return nil, err
	}
	if format == "yaml" {
		content, err := s.YAML()
		return file{mediaType(format), content}, err
	}
	r, err := obca.ReadResult(saved, s)
	if err != nil {
		return nil, err
	}
	var content bytes.Buffer
	err = service.WriteResult(&content, format, s, r, 0)
	return file{mediaType(format), content.Bytes()}, err
}
