"""What every layer needs: errors, notes, wording, progress, parallel work and safe writing."""
