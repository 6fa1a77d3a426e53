"""The first stage: text, workbooks and SSIM all become a grid of text cells."""
