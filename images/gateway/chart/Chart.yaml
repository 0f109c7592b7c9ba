apiVersion: v2
name: baseimage-gui-gateway
description: A desktop for each user who logs in
version: 0.1.0
kubeVersion: ">=1.25.0-0"
