package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/obca/obca/internal/app/compose"
	"github.com/obca/obca/internal/app/server"
	"github.com/obca/obca/internal/format/pointcloud"
	"github.com/obca/obca/internal/format/rosmap"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/scenario"
)

const tokenVariable = "OBCA_TOKEN"

type serveCommand struct {
	config  server.Config
	timeout seconds
}

func newServeCommand() *cobra.Command {
	s := &serveCommand{timeout: seconds(server.DefaultTimeout.Seconds())}
	cmd := &cobra.Command{
		Use:   "serve [FILE]",
		Short: "Serve the editor and the HTTP API",
		Long: `Serve the editor, for a browser, and the HTTP API, for programs: POST /v1/plan
and POST /v1/check, which /openapi.json describes.

The editor opens with FILE: a scenario, with the map and the clouds that it
names; or a ROS map, an OctoMap or a cloud, with a start and a goal put in it.

Only this machine can connect, unless --addr says otherwise. That needs a token,
best given in ` + tokenVariable + `, where other users cannot see it. Ctrl-C lets the
plans under way finish.`,
		Example: `  obca serve
  obca serve warehouse.yaml
  curl --data-binary @scene.yaml http://` + server.DefaultAddress + `/v1/plan
  ` + tokenVariable + `=$(openssl rand -hex 16) obca serve --addr :8790`,
		Args:              argumentsAsInUse,
		ValidArgsFunction: completeFiles(append([]string{"bt", "pcd", "ply"}, scenarioFormats...)...),
		RunE:              func(cmd *cobra.Command, args []string) error { return s.run(cmd, args) },
	}
	c, flags := &s.config, cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&c.Address, "addr", server.DefaultAddress, "listen on `HOST:PORT`; port 0 takes a free one")
	flags.StringVar(&c.Token, "token", "", "require this `TOKEN` of every client (default $"+tokenVariable+")")
	flags.Var(&s.timeout, "timeout", "limit a request's work, and its wait for a turn, to this long each")
	flags.Int64Var(&c.MaxBody, "max-body", server.DefaultMaxBody, "refuse a body of more `BYTES`")
	flags.IntVar(&c.MaxPlans, "max-plans", 0, "work on `N` requests at once (default one for each core)")
	flags.IntVar(&c.MaxQueue, "max-queue", 0, fmt.Sprintf("let `N` more wait, and refuse the rest (default %d for each plan)", server.DefaultQueuePerPlan))
	return cmd
}

func (s *serveCommand) run(cmd *cobra.Command, files []string) error {
	for _, name := range []string{"timeout", "max-body", "max-plans", "max-queue"} {
		if f := cmd.Flag(name); f.Changed && (f.Value.String() == "0" || f.Value.String()[0] == '-') {
			return fmt.Errorf("--%s is %s: it must be positive", name, f.Value)
		}
	}
	c := s.config
	c.Token = cmp.Or(c.Token, os.Getenv(tokenVariable))
	c.Timeout, c.Version, c.Log = s.timeout.duration(), programVersion(), cmd.ErrOrStderr()
	if len(files) > 0 {
		var err error
		if c.Opening, err = opening(cmd, files[0]); err != nil {
			return err
		}
		if !cmd.Flags().Changed("max-body") { // each plan sends it back, and a picture's request has it quoted
			c.MaxBody = max(c.MaxBody, 2*int64(len(c.Opening)))
		}
	}
	listening, err := server.Listen(c)
	if errors.Is(err, server.ErrNeedsToken) {
		return fmt.Errorf("%w: set %s, or give --token", err, tokenVariable)
	}
	if err != nil {
		return fmt.Errorf("cannot serve: %w", err)
	}
	cmd.PrintErrf("The editor is at %s, and the API under /v1. Ctrl-C stops the server.\n", listening.URL())
	return listening.Serve(cmd.Context())
}

// opening returns the file as a scenario in JSON that stands alone.
func opening(cmd *cobra.Command, path string) ([]byte, error) {
	file := compose.File{Name: path}
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() { // a pipe can be read only once
		if file.Data, err = readInput(cmd, path, pointcloud.MaxBytes); err != nil {
			return nil, err
		}
	}
	var s *scenario.Scenario
	var err error
	if file.Data != nil && file.IsSensorData() {
		s, err = compose.Sensed(cmd.Context(), file, rosmap.ReadImage, nil)
		warn(cmd, path, s.Warnings())
	} else {
		s, err = loadScenario(cmd, path)
	}
	if err != nil {
		return nil, err
	}
	source, err := s.MarshalJSON()
	if err == nil && len(source) > scenario.MaxBytes {
		err = fmt.Errorf("with its data inline, it is %w", text.TooLarge(scenario.MaxBytes))
	}
	if err != nil {
		return nil, text.InFile(inputName(path), err)
	}
	return source, nil
}
