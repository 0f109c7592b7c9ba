#!/bin/bash
ln -sfn /etc/services-available/memcached /etc/services.d/memcached
