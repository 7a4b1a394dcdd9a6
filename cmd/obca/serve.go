package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/obca/obca/internal/app/server"
)

const tokenVariable = "OBCA_TOKEN"

type serveCommand struct {
	config  server.Config
	timeout seconds
}

func newServeCommand() *cobra.Command {
	s := &serveCommand{timeout: seconds(server.DefaultTimeout.Seconds())}
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Serve the editor and the HTTP API",
		Long: `Serve the editor, for a browser, and the HTTP API, for programs: POST /v1/plan
and POST /v1/check, which /openapi.json describes.

Only this machine can connect, unless --addr says otherwise. That needs a token,
best given in ` + tokenVariable + `, where other users cannot see it. Ctrl-C lets the
plans under way finish.`,
		Example: `  obca serve
  curl --data-binary @scene.yaml http://` + server.DefaultAddress + `/v1/plan
  ` + tokenVariable + `=$(openssl rand -hex 16) obca serve --addr :8790`,
		Args:              argumentsAsInUse,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              func(cmd *cobra.Command, _ []string) error { return s.run(cmd) },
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

func (s *serveCommand) run(cmd *cobra.Command) error {
	for _, name := range []string{"timeout", "max-body", "max-plans", "max-queue"} {
		if f := cmd.Flag(name); f.Changed && (f.Value.String() == "0" || f.Value.String()[0] == '-') {
			return fmt.Errorf("--%s is %s: it must be positive", name, f.Value)
		}
	}
	c := s.config
	c.Token = cmp.Or(c.Token, os.Getenv(tokenVariable))
	c.Timeout, c.Version, c.Log = s.timeout.duration(), programVersion(), cmd.ErrOrStderr()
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
