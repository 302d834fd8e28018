import { serve } from '../../compute/serve';
import { designController } from './task';

serve(designController);
