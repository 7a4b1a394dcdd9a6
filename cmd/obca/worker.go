package main

import (
	"github.com/spf13/cobra"

	"github.com/obca/obca/internal/app/worker"
)

// workerCommand is private to the Python package.
const workerCommand = "python-worker"

func newWorkerCommand() *cobra.Command {
	return &cobra.Command{
		Use:    workerCommand,
		Short:  "Answer the requests of the Python package",
		Hidden: true,
		Args:   argumentsAsInUse,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return worker.Serve(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout())
		},
	}
}
