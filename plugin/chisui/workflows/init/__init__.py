"""`chisui init`: a starter job from a drawing or model."""
